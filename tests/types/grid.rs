//! Every scalar as a field, a key, a value, a predicate operand, an SQL parameter and an SQL column.

use std::any::type_name;
use std::borrow::Cow;
use std::fmt::Debug;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use hazelcast::map::Index;
use hazelcast::predicate::{Operand, attr, key, this};
use hazelcast::serialization::bigdecimal::BigDecimal;
use hazelcast::serialization::jiff::{SignedDuration, Timestamp, civil, tz};
use hazelcast::serialization::{CompactField, LocalDate, LocalDateTime, OffsetDateTime};
use hazelcast::{Client, Compact, Data, ErrorKind, FromData, Result, ToData, Value, projection};
use uuid::Uuid;

use crate::conversions::{Email, Newtype};
use crate::{Holder, connect, convert, matching, new_map, serialize};

const INSTANT: &str = "TIMESTAMP WITH TIME ZONE";

/// `high` is the greater. `column` is the SQL type of the field.
async fn check<T>(client: &Client, column: &str, low: T, high: T) -> Result<()>
where
    T: CompactField + ToData + FromData + Into<Operand> + Clone + Debug + PartialEq + Send,
{
    let name = type_name::<T>();
    let operand = || -> Operand { high.clone().into() };
    // Typed calls would be compiled once more for each type, and send these same bytes.
    let read = |data: Option<Data>| convert::<T>(&data.unwrap());

    let whole = new_map::<Data, Data>(client).await;
    for value in [&low, &high] {
        whole.set(&serialize(value), &serialize(value)).await?;
    }
    let stored = read(whole.get(&serialize(&high)).await?)?;
    assert_eq!(stored, convert(&high)?, "{name} as a key and a value");
    for predicate in [key().eq(operand()), this().eq(operand()), this().gt(low.clone())] {
        assert_eq!(
            whole.keys_where(&predicate).await?,
            [serialize(&high)],
            "{name}: {predicate:?}"
        );
    }

    let fields = new_map::<i32, Data>(client).await;
    fields.set(&1, &serialize(&Holder { held: low.clone() })).await?;
    fields.set(&2, &serialize(&Holder { held: high.clone() })).await?;
    let held = || attr("held");
    for _without_and_with_an_index in 0..2 {
        let between = held().between(operand(), operand());
        for predicate in
            [held().eq(operand()), held().is_in([operand()]), held().gt(low.clone()), between]
        {
            assert_eq!(matching(&fields, predicate.clone()).await?, [2], "{name}: {predicate:?}");
        }
        fields.add_index(Index::sorted(["held"])).await?;
    }
    let projected = fields.project_where(held().eq(operand()), projection::attribute("held"));
    assert_eq!(read(projected.await?.pop())?, high, "{name} from a projection");

    let (sql, table) = (client.sql(), fields.name());
    sql.create_mapping::<i32, Holder<T>>(table).await?;
    sql.execute(&format!("INSERT INTO {table} VALUES (3, ?)")).bind(&high).await?;
    let inserted: Holder<T> = client.deserialize(&fields.get(&3).await?.unwrap()).await?;
    assert_eq!(inserted.held, high, "{name} inserted by SQL");
    let select = sql.query(&format!("SELECT held FROM {table} WHERE held = ?")).bind(&high);
    assert_eq!(
        select.fetch_all::<(T,)>().await?,
        [(high.clone(),), (high.clone(),)],
        "{name} in SQL"
    );
    let select = sql.query(&format!("SELECT held FROM {table} WHERE held IN (?)"));
    let found = select.bind_list([&high, &high]).await?;
    assert_eq!(found.columns()[0].column_type().to_string(), column);
    assert_eq!(found.fetch_all::<(T,)>().await?.len(), 2, "{name} in a list");

    // SQL cannot write these as keys.
    if !["char", "u16", "Uuid", "jiff::timestamp::Timestamp"]
        .iter()
        .any(|other| name.contains(other))
    {
        let table = whole.name();
        sql.create_mapping::<T, T>(table).await?;
        sql.execute(&format!("SINK INTO {table} VALUES (?, ?)")).bind(&high).bind(&low).await?;
        assert_eq!(read(whole.get(&serialize(&high)).await?)?, low, "{name} as SQL's key");
    }

    // A `char` is bound as text unless that is refused, and a cast refuses nothing.
    let cast = if name == "char" { "VARCHAR" } else { column };
    let echo = sql.query(&format!("SELECT CAST(? AS {cast})")).bind(&high);
    assert_eq!(echo.fetch_all::<(T,)>().await?, [(high.clone(),)], "{name} through a cast");
    Ok(())
}

macro_rules! grid {
    ($($test:ident { $($column:expr => $low:expr, $high:expr;)* })*) => {$(
        #[time_limit::test]
        async fn $test() {
            let client = connect().await;
            $(Box::pin(check(&client, $column, $low, $high)).await.expect(stringify!($high));)*
        }
    )*};
}

#[derive(Compact, Clone, Debug, PartialEq)]
#[compact(rename_all = "SCREAMING_SNAKE_CASE")]
enum Status {
    Open,
    ShippedOut,
}

fn instant(seconds: i64) -> Timestamp {
    Timestamp::new(seconds, 123_456_789).unwrap()
}

fn zoned(seconds: i64) -> hazelcast::serialization::jiff::ZonedDateTime {
    instant(seconds).to_zoned_datetime(tz::TimeZone::fixed(tz::offset(2)))
}

/// The same time in another crate's type.
fn like<T: FromData>(time: impl ToData) -> T {
    convert(&time).unwrap()
}

grid! {
    signed_numbers {
        "BOOLEAN" => false, true;
        "TINYINT" => i8::MIN, i8::MAX;
        "SMALLINT" => i16::MIN, i16::MAX;
        "INTEGER" => i32::MIN, i32::MAX;
        "BIGINT" => i64::MIN, i64::MAX;
        "BIGINT" => -1_isize, 1;
        "REAL" => -0.1_f32, 0.1;
        "DOUBLE" => -0.1_f64, 0.1;
    }
    unsigned_numbers {
        "SMALLINT" => 0, u8::MAX;
        "INTEGER" => 55, u16::MAX;
        "BIGINT" => 0, u32::MAX;
        "BIGINT" => 0, i64::MAX as u64;
        "BIGINT" => 0_usize, 1;
    }
    decimals_and_durations {
        "DECIMAL" => BigDecimal::new(950.into(), 2), BigDecimal::new(1050.into(), 2);
        "DECIMAL" => rust_decimal::Decimal::new(950, 2), rust_decimal::Decimal::new(1050, 2);
        "DECIMAL" => i128::MIN, i128::MAX;
        "DECIMAL" => 0, u128::MAX;
        "DECIMAL" => Duration::from_secs(9), Duration::new(10, 1);
        "DECIMAL" => SignedDuration::MIN, SignedDuration::from_nanos(-1);
        "DECIMAL" => chrono::TimeDelta::zero(), chrono::TimeDelta::nanoseconds(1);
        "DECIMAL" => time::Duration::ZERO, time::Duration::NANOSECOND;
    }
    text {
        "VARCHAR" => "a".to_owned(), "té".to_owned();
        "VARCHAR" => Box::<str>::from("a"), "b".into();
        "VARCHAR" => Arc::<str>::from("a"), "b".into();
        "VARCHAR" => Cow::Borrowed("a"), "b".into();
        "SMALLINT" => '7', 'é';
        "VARCHAR" => Uuid::from_u128(1), Uuid::from_u128(0xabc);
        "VARCHAR" => IpAddr::from([10, 0, 0, 1]), Ipv6Addr::LOCALHOST.into();
        "VARCHAR" => Ipv4Addr::UNSPECIFIED, Ipv4Addr::LOCALHOST;
        "VARCHAR" => Ipv6Addr::UNSPECIFIED, Ipv6Addr::LOCALHOST;
    }
    times {
        "DATE" => civil::date(1969, 1, 1), civil::date(2024, 2, 29);
        "TIME" => zoned(0).time(), zoned(1).time();
        "TIMESTAMP" => zoned(0).datetime(), zoned(1).datetime();
        INSTANT => zoned(0), zoned(1);
        INSTANT => instant(0), instant(1);
        INSTANT => SystemTime::UNIX_EPOCH, like(zoned(1));
        "DATE" => LocalDate::from(zoned(0).date()), LocalDate::new(2024, 2, 29).unwrap();
        "TIMESTAMP" => LocalDateTime::from(zoned(0).datetime()), zoned(1).datetime().into();
        INSTANT => like::<OffsetDateTime>(zoned(0)), like(zoned(1));
    }
    times_of_chrono {
        "DATE" => like::<chrono::NaiveDate>(zoned(0).date()), like(civil::date(2024, 2, 29));
        "TIME" => like::<chrono::NaiveTime>(zoned(0).time()), like(zoned(1).time());
        "TIMESTAMP" => like::<chrono::NaiveDateTime>(zoned(0).datetime()), like(zoned(1).datetime());
        INSTANT => like::<chrono::DateTime<chrono::Utc>>(zoned(0)), like(zoned(1));
        INSTANT => like::<chrono::DateTime<chrono::FixedOffset>>(zoned(0)), like(zoned(1));
    }
    times_of_time {
        "DATE" => like::<time::Date>(zoned(0).date()), like(civil::date(2024, 2, 29));
        "TIME" => like::<time::Time>(zoned(0).time()), like(zoned(1).time());
        "TIMESTAMP" => like::<time::PrimitiveDateTime>(zoned(0).datetime()), like(zoned(1).datetime());
        INSTANT => like::<time::OffsetDateTime>(zoned(0)), like(zoned(1));
        INSTANT => like::<time::UtcDateTime>(zoned(0)), like(zoned(1));
    }
    types_of_the_user {
        "VARCHAR" => Status::Open, Status::ShippedOut;
        "VARCHAR" => Email("a@b".into()), Email("c@d".into());
        "BIGINT" => Newtype(0_u64), Newtype(1);
        "INTEGER" => Newtype(55), Newtype(u16::MAX);
        "VARCHAR" => Newtype(Uuid::from_u128(1)), Newtype(Uuid::from_u128(0xabc));
        INSTANT => Newtype(instant(0)), Newtype(instant(1));
        "BIGINT" => Some(0_u32), Some(1);
    }
}

#[time_limit::test]
async fn a_parameter_also_suits_a_column_of_whole_values() {
    async fn find(client: &Client, class: &str, value: impl ToData) -> Vec<(i32,)> {
        let map = new_map::<i32, Data>(client).await;
        map.set(&7, &serialize(&value)).await.unwrap();
        let (sql, table) = (client.sql(), map.name());
        let formats =
            format!("'keyFormat' = 'int', 'valueFormat' = 'java', 'valueJavaClass' = '{class}'");
        sql.execute(&format!("CREATE MAPPING {table} TYPE IMap OPTIONS ({formats})"))
            .await
            .unwrap();
        sql.query(&format!("SELECT __key FROM {table} WHERE this = ?"))
            .bind(value)
            .fetch_all()
            .await
            .unwrap()
    }
    let client = connect().await;
    assert_eq!(find(&client, "java.util.UUID", Uuid::from_u128(1)).await, [(7,)]);
    assert_eq!(find(&client, "java.lang.Character", 'é').await, [(7,)]);
    assert_eq!(find(&client, "java.lang.Character", 55_u16).await, [(7,)]);
    assert_eq!(find(&client, "java.util.Date", Value::Date(1)).await, [(7,)]);
}

#[time_limit::test]
async fn a_parameter_that_suits_in_no_form_is_an_error() {
    let sql = connect().await.sql();
    let error = sql.query("SELECT 1 + ?").bind(Uuid::nil()).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Sql);
    assert!(error.to_string().contains("Parameter at position 0 must be of"), "{error}");
    let too_large = sql.query("SELECT 1 + ?").bind(u64::MAX).await;
    crate::assert_refused(too_large, &["parameter 1", "18446744073709551615"]);
}

#[time_limit::test]
async fn equality_sees_the_scale_of_a_decimal_and_the_offset_of_a_time() {
    let client = connect().await;
    let prices = new_map::<i32, Holder<rust_decimal::Decimal>>(&client).await;
    prices.set(&1, &Holder { held: rust_decimal::Decimal::new(150, 2) }).await.unwrap();
    let price = rust_decimal::Decimal::new(15, 1);
    assert_eq!(matching(&prices, attr("held").eq(price)).await.unwrap(), [0; 0]);
    assert_eq!(matching(&prices, attr("held").between(price, price)).await.unwrap(), [1]);

    let times = new_map::<i32, Holder<Timestamp>>(&client).await;
    times.set(&1, &Holder { held: instant(0) }).await.unwrap();
    assert_eq!(matching(&times, attr("held").eq(zoned(0))).await.unwrap(), [0; 0]);
}
