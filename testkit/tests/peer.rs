use std::sync::LazyLock;
use std::thread;

use hazelcast_testkit::{Cluster, Result, Scalar, json};

use crate::{assert_fails, put};

static CLUSTER: LazyLock<Cluster> = LazyLock::new(|| Cluster::start().unwrap());

#[time_limit::test]
fn scalars_survive_exactly() -> Result<()> {
    let scalars: Vec<Scalar> = vec![
        true.into(),
        i8::MIN.into(),
        i16::MIN.into(),
        i32::MIN.into(),
        i64::MIN.into(),
        (i64::MAX - 1).into(),
        f32::NAN.into(),
        0.1_f32.into(),
        f64::NAN.into(),
        (-0.0_f64).into(),
        f64::INFINITY.into(),
        "a\n\"\0é😀".into(),
        vec![0_u8, 128, 255].into(),
    ];
    let peer = CLUSTER.peer()?;
    let pairs: Vec<_> = scalars.iter().map(|scalar| [scalar, scalar]).collect();
    peer.call("Maps.putAll", json!(["scalars", pairs]))?;
    assert_eq!(peer.call("Maps.size", json!(["scalars"]))?, scalars.len());
    let read = CLUSTER.call(0, "Maps.getAll", json!(["scalars", scalars]))?;
    assert_eq!(serde_json::from_value::<Vec<Scalar>>(read).unwrap(), scalars);
    assert_eq!(peer.call("Maps.get", json!(["scalars", Scalar::from(1)]))?, json!(null));
    Ok(())
}

#[time_limit::test]
fn failures_come_back_as_errors() -> Result<()> {
    let peer = CLUSTER.peer()?;
    let null_key = peer.call("Maps.get", json!(["any", null]));
    assert_fails(null_key.clone(), "NullPointerException");
    assert_fails(null_key, "at peer.Maps.get(");
    assert_fails(peer.call("Maps.size", json!([])), "no public static Maps.size");
    assert_fails(peer.call("Absent.size", json!([])), "peer.Absent");
    assert_fails(peer.call("Maps.size", json!("any")), "must be a JSON array");
    Ok(())
}

#[time_limit::test]
fn a_blocked_call_holds_up_no_other() -> Result<()> {
    let peer = CLUSTER.peer()?;
    peer.call("Probes.listen", json!(["watched"]))?;
    let impatient = peer.with_timeout(std::time::Duration::from_millis(50));
    assert_fails(impatient.call("Probes.nextAddedKey", json!([])), "no answer");
    thread::scope(|scope| {
        let blocked = scope.spawn(|| peer.call("Probes.nextAddedKey", json!([])));
        // The call that timed out still waits in Java, and takes one of the two keys.
        put(&peer, "watched", 1)?;
        put(&peer, "watched", 2)?;
        assert!(matches!(blocked.join().unwrap()?.as_i64(), Some(1 | 2)));
        Ok(())
    })
}
