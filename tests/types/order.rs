//! The first struct of a real service.

use std::collections::{BTreeSet, HashMap};

use hazelcast::predicate::attr;
use hazelcast::serialization::Serializer;
use hazelcast::{Compact, Data, Value};
use url::Url;
use uuid::Uuid;

use crate::{
    assert_refused, connect, convert, create_mapping, matching, new_map, schema, serialize,
};

#[derive(Compact, Clone, Copy, Debug, PartialEq)]
#[compact(transparent)]
struct OrderId(u64);

#[derive(Compact, Clone, Debug, PartialEq)]
pub(crate) enum Payment {
    Cash,
    Card { last4: String },
    Voucher(Uuid),
}

#[derive(Compact, Clone, Debug, PartialEq)]
struct Order {
    id: OrderId,
    customer: Uuid,
    quantity: u32,
    placed: chrono::DateTime<chrono::Utc>,
    total: rust_decimal::Decimal,
    tags: BTreeSet<String>,
    stock: HashMap<String, u16>,
    grid: Vec<Vec<i32>>,
    payment: Payment,
    #[compact(json)]
    extra: serde_json::Value,
    #[compact(with = "url_as_text")]
    link: Url,
}

mod url_as_text {
    use url::{ParseError, Url};

    pub(super) fn to_stored(url: &Url) -> hazelcast::Result<String> {
        Ok(url.to_string())
    }

    pub(super) fn from_stored(text: String) -> Result<Url, ParseError> {
        text.parse()
    }
}

fn order() -> Order {
    Order {
        id: OrderId(7),
        customer: Uuid::from_u128(0xab),
        quantity: u32::MAX,
        placed: chrono::DateTime::from_timestamp(1_700_000_000, 123_456_789).unwrap(),
        total: rust_decimal::Decimal::new(1950, 2),
        tags: ["gift".into(), "rush".into()].into(),
        stock: [("tea".into(), u16::MAX)].into(),
        grid: vec![vec![1, 2], vec![], vec![3]],
        payment: Payment::Card { last4: "4242".into() },
        extra: serde_json::json!({"note": "ring twice"}),
        link: "https://example.com/7".parse().unwrap(),
    }
}

#[time_limit::test]
fn its_fields_have_kinds_that_java_knows() {
    assert_eq!(convert::<Order>(&order()).unwrap(), order());
    assert_eq!(
        schema(&order()),
        "customer STRING, extra STRING, grid ARRAY_OF_COMPACT, id INT64, link STRING, \
         payment COMPACT, placed TIMESTAMP_WITH_TIMEZONE, quantity INT64, \
         stock!keys ARRAY_OF_STRING, stock!values ARRAY_OF_NULLABLE_INT32, tags ARRAY_OF_STRING, \
         total DECIMAL"
    );
    let too_large = Order { id: OrderId(u64::MAX), ..order() };
    assert_refused(
        Value::of(&too_large),
        &["field `id` of Compact `Order`", "18446744073709551615"],
    );
}

#[time_limit::test]
fn damaged_bytes_give_an_error_or_a_value() {
    let (bytes, serializer) = (serialize(&order()).as_bytes().to_vec(), Serializer::default());
    let read = |bytes: Vec<u8>| serializer.deserialize::<Order>(&Data::from_bytes(bytes)?);
    for end in 0..bytes.len() {
        assert!(read(bytes[..end].to_vec()).is_err(), "cut at {end}");
    }
    let mut refused = 0;
    for position in 0..bytes.len() {
        for byte in [0, 1, 0x7f, 0x80, 0xff] {
            let mut damaged = bytes.clone();
            damaged[position] = byte;
            refused += usize::from(read(damaged).is_err());
        }
    }
    assert!(refused > bytes.len());
}

#[time_limit::test]
async fn members_query_each_field() {
    let orders = new_map::<i32, Order>(&connect().await).await;
    let (first, voucher) = (order(), Uuid::from_u128(9));
    let second = Order {
        id: OrderId(8),
        customer: Uuid::nil(),
        quantity: 1,
        placed: first.placed - chrono::TimeDelta::nanoseconds(1),
        total: rust_decimal::Decimal::new(950, 2),
        tags: BTreeSet::new(),
        stock: HashMap::new(),
        grid: vec![vec![9]],
        payment: Payment::Voucher(voucher),
        ..order()
    };
    orders.set(&1, &first).await.unwrap();
    orders.set(&2, &second).await.unwrap();
    assert_eq!(orders.get(&2).await.unwrap(), Some(second));
    for predicate in [
        attr("id").eq(first.id),
        attr("customer").eq(first.customer),
        attr("quantity").eq(first.quantity),
        attr("placed").ge(first.placed),
        attr("total").gt(rust_decimal::Decimal::TEN),
        attr("tags[any]").eq("gift"),
        attr("stock!keys[any]").eq("tea"),
        attr("stock!values[any]").eq(u16::MAX),
        attr("grid[0].items[any]").eq(2),
        attr("payment.variant").eq("Card"),
        attr("payment.last4").eq("4242"),
        attr("payment.Voucher").ne(voucher),
    ] {
        assert_eq!(matching(&orders, predicate.clone()).await.unwrap(), [1], "{predicate:?}");
    }
    let too_large = matching(&orders, attr("id").lt(OrderId(u64::MAX))).await;
    assert_refused(too_large, &["operand for `id`", "18446744073709551615"]);
}

#[time_limit::test]
async fn sql_reads_its_fields() {
    let client = connect().await;
    let (orders, order) = (new_map::<i32, Order>(&client).await, order());
    orders.set(&1, &order).await.unwrap();
    let payment = "CREATE TYPE Payment (\"variant\" VARCHAR, last4 VARCHAR) \
                   OPTIONS ('format' = 'compact', 'compactTypeName' = 'Payment')";
    client.sql().execute(payment).await.unwrap();
    let columns = "id BIGINT, customer VARCHAR, quantity BIGINT, placed TIMESTAMP WITH TIME ZONE, \
                   total DECIMAL, payment Payment, extra VARCHAR, link VARCHAR";
    create_mapping(&client, orders.name(), columns, "Order").await;
    let text = format!(
        "SELECT id, customer, quantity, placed, total, JSON_VALUE(extra, '$.note'), link FROM {} \
         WHERE customer = ? AND (payment).\"variant\" = 'Card'",
        orders.name()
    );
    let Order { id, customer, quantity, placed, total, link, .. } = order;
    let expected =
        (id, customer, quantity, placed, total, "ring twice".to_owned(), link.to_string());
    let found = client.sql().query(&text).bind(customer).fetch_optional().await.unwrap();
    assert_eq!(found, Some(expected));
}
