//! Values whose obvious encoding is not quite Java's.

use std::collections::{BTreeMap, BTreeSet};

use hazelcast::serialization::ArrayList;
use hazelcast::serialization::uuid::Uuid;
use hazelcast::{Compact, Data, Identified, Json, Value};

use super::{convert, serialize};
use crate::support::*;

#[time_limit::test]
fn json_keeps_every_bit_of_a_float() {
    let mut random = fastrand::Rng::with_seed(1);
    let floats: Vec<_> =
        (0..1000).map(|_| random.f64() * 1000.0).chain([901.526_030_153_872_1]).collect();
    assert_eq!(convert::<Json<Vec<f64>>>(&Json(floats.clone())).unwrap().0, floats);
}

#[time_limit::test]
fn sorted_keys_are_in_javas_order() {
    let ids = convert::<ArrayList<Uuid>>(&BTreeSet::from([Uuid::nil(), Uuid::max()])).unwrap();
    assert_eq!(ids.0, [Uuid::max(), Uuid::nil()]);
    let bytes = serialize(&BTreeMap::from([("😀", 1), ("\u{ffee}", 2)])).as_bytes().to_vec();
    let place = |text: &str| {
        bytes.windows(text.len()).position(|window| window == text.as_bytes()).unwrap()
    };
    assert!(place("😀") < place("\u{ffee}"));
}

#[time_limit::test]
async fn schemas_inside_opaque_bytes_reach_the_cluster() {
    #[derive(Compact)]
    struct Innermost {
        id: i32,
    }
    #[derive(Compact)]
    struct Wrapped {
        inner: Innermost,
    }
    #[derive(Identified)]
    #[identified(factory_id = 9, class_id = 9)]
    struct Envelope {
        #[identified(object)]
        content: Wrapped,
    }
    let (proxy, builder) = through_proxy(&ONE);
    let map = builder.connect().await.unwrap().map::<i32, Data>(&unique("opaque")).await.unwrap();
    let data = serialize(&Envelope { content: Wrapped { inner: Innermost { id: 1 } } });
    assert!(matches!(convert(&data), Ok(Value::Opaque(_))));
    map.set(&1, &data).await.unwrap();
    assert_eq!(proxy.requests().of_type(0x00_13_00).count(), 2);
}
