//! Aggregators and projections.

use hazelcast::aggregator::{self, Aggregator};
use hazelcast::predicate::{self, attr, this};
use hazelcast::serialization::bigdecimal::num_bigint::BigInt;
use hazelcast::{ErrorKind, Value, projection};
use hazelcast_testkit::json;
use serde_json::Value as JsonValue;

use super::*;

/// Compares the bytes, and the results on all entries, on some and on none.
async fn check<V: Send + 'static, R: Send + 'static>(
    map: &Map<i64, V>,
    (method, path): (&str, Option<&str>),
    ours: Aggregator<R>,
    to_json: impl Fn(R) -> JsonValue,
) {
    let javas = THREE_PEER.call("Queries.aggregatorBytes", json!([method, path])).unwrap();
    assert_eq!(hex(&ours), javas, "{method}");
    for (name, call) in [
        (None, map.aggregate(&ours)),
        (Some("gt"), map.aggregate_where(predicate::key().gt(90i64), &ours)),
        (Some("false"), map.aggregate_where(predicate::never(), &ours)),
    ] {
        let arguments = json!([map.name(), method, path, name]);
        let javas = THREE_PEER.call("Queries.aggregate", arguments).unwrap();
        let ours = to_json(call.await.unwrap());
        let same_number = ours.as_f64().is_some_and(|ours| Some(ours) == javas.as_f64());
        assert!(ours == javas || same_number, "{method} where {name:?}: {ours} is not {javas}");
    }
}

#[time_limit::test]
async fn aggregators_match_javas() {
    let client = connect(&THREE).await;
    let map = staff(&client).await;
    let big = (0..100).map(|id| (id, BigInt::from(id) << 80u8));
    let big = filled(&client, "big", big).await;
    macro_rules! check {
        ($map:ident: $($java:ident = $ours:expr, $path:literal, |$result:ident| $json:expr;)*) => {$(
            check(&$map, (stringify!($java), Some($path)), $ours($path), |$result| json!($json)).await;
        )*};
    }
    use aggregator::*;
    check(&map, ("count", None), count(), |count| json!(count)).await;
    check! { map:
        count = count_of, "tags[any]", |count| count;
        distinct = distinct::<i32>, "age", |ages| sorted(ages);
        comparableMin = min::<String>, "name", |name| name;
        integerMax = max::<i32>, "age", |age| age;
        minBy = min_by::<i64, Person>, "salary", |entry| entry.map(|(id, _)| id);
        maxBy = max_by::<i64, Person>, "salary", |entry| entry.map(|(id, _)| id);
        integerSum = integer_sum, "age", |sum| sum;
        longSum = long_sum, "visits", |sum| sum;
        doubleSum = double_sum, "salary", |sum| sum;
        fixedPointSum = fixed_point_sum, "salary", |sum| sum;
        floatingPointSum = floating_point_sum, "age", |sum| sum;
        bigDecimalSum = big_decimal_sum, "bonus", |sum| sum.to_string();
        integerAvg = integer_avg, "age", |mean| mean;
        longAvg = long_avg, "visits", |mean| mean;
        doubleAvg = double_avg, "salary", |mean| mean;
        numberAvg = number_avg, "age", |mean| mean;
        bigDecimalAvg = big_decimal_avg, "bonus", |mean| mean.map(|mean| mean.to_string());
    }
    check! { big:
        bigIntegerSum = big_integer_sum, "this", |sum| sum.to_string();
        bigIntegerAvg = big_integer_avg, "this", |mean| mean.map(|mean| mean.to_string());
    }
    assert_eq!(map.aggregate(max_by("salary")).await.unwrap(), Some((99i64, person(99))));
    let desks = map.aggregate_where(predicate::key().lt(4), distinct::<Option<i64>>("desk"));
    assert_eq!(sorted(desks.await.unwrap()), [None, Some(1), Some(2)]);
}

#[time_limit::test]
async fn projections_match_javas() {
    let map = staff(&connect(&THREE).await).await;
    let desk = projection::attribute::<Option<i64>>("desk");
    let pair = projection::attributes::<(String, Option<i64>)>(["name", "desk"]);
    let whole = projection::identity::<i64, Person>();
    for (ours, paths) in
        [(hex(&desk), Some("desk")), (hex(&pair), Some("name,desk")), (hex(&whole), None)]
    {
        assert_eq!(ours, THREE_PEER.call("Queries.projectionBytes", json!([paths])).unwrap());
    }
    let javas = |paths, predicate| {
        THREE_PEER.call("Queries.project", json!([map.name(), paths, predicate])).unwrap()
    };

    let desks: Vec<_> = serde_json::from_value(javas("desk", "true")).unwrap();
    assert!(desks.contains(&None));
    assert_eq!(sorted(map.project(&desk).await.unwrap()), sorted(desks));
    let pairs: Vec<_> = serde_json::from_value(javas("name,desk", "lt")).unwrap();
    assert_eq!(pairs.len(), 30);
    assert_eq!(sorted(map.project_where(attr("age").lt(30), pair).await.unwrap()), sorted(pairs));

    let seventh = predicate::key().eq(7);
    assert_eq!(map.project_where(&seventh, whole).await.unwrap(), [(7, person(7))]);
    let untyped =
        map.project_where(&seventh, projection::attributes::<Vec<Value>>(["__key", "age"]));
    assert_eq!(untyped.await.unwrap(), [[Value::I64(7), Value::I32(27)]]);
}

#[time_limit::test]
async fn classes_of_the_user_aggregate_and_project() {
    let map = numbers(&connect(&ONE).await, 6).await;
    let product = aggregator::custom::<i64>(Product { start: 1 });
    assert_eq!(map.aggregate_where(this().gt(0), product).await.unwrap(), 120);
    let tripled = map.project(projection::custom::<i64>(Times { factor: 3 })).await.unwrap();
    assert_eq!(sorted(tripled), [0, 3, 6, 9, 12, 15]);
}

#[time_limit::test]
async fn results_fetch_the_schemas_they_need() {
    #[derive(Compact, Debug, PartialEq)]
    #[compact(type_name = "queried")]
    struct Aged {
        age: i32,
    }
    // A client knows the schemas that it has fetched, so each read gets a new one.
    let name = staff(&connect(&ONE).await).await.name().to_owned();
    let fresh = async || connect(&ONE).await.map::<i64, Aged>(&name).await.unwrap();
    let (seventh, aged) = (predicate::key().eq(7), || Aged { age: 27 });

    let best = fresh().await.aggregate_where(&seventh, aggregator::max_by("age"));
    assert_eq!(best.await.unwrap(), Some((7i64, aged())));
    let projected = fresh().await.project_where(&seventh, projection::identity());
    assert_eq!(projected.await.unwrap(), [(7i64, aged())]);
    assert_eq!(next(&mut fresh().await.stream_values_where(&seventh)).await, aged());
    let map = fresh().await;
    let lazy = map.lazy().values_where(&seventh).await.unwrap();
    assert_eq!(map.deserialize(&lazy[0]).await.unwrap(), aged());
}

#[time_limit::test]
async fn faults_are_named() {
    let map = staff(&connect(&ONE).await).await;
    assert_refused(map.aggregate(aggregator::long_sum(" ")).await, "must not be empty");
    assert_refused(map.project(projection::attribute::<String>("tags[any]")).await, "[any]");
    assert_refused(map.project(projection::attributes::<Value>([""; 0])).await, "at least one");

    let error = map.project(projection::attribute::<i64>("desk")).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Serialization);
    assert_mentions(&error, &["null"]);
    let error = map.aggregate(aggregator::long_sum("name")).await.unwrap_err();
    assert!(format!("{error:#}").contains("cannot be cast"), "{error:#}");
}
