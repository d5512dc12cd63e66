use std::collections::HashMap;
use std::sync::Mutex;

use hazelcast::{ErrorKind, Result};
use hazelcast_testkit::ScriptedMember;
use hazelcast_testkit::wire::{Frame, Message};

use super::{cp, failure};
use crate::release::older_than;
use crate::support::{ONE, assert_mentions, builder, connect};

#[time_limit::test]
async fn a_newer_free_member_refuses_every_structure() {
    if older_than("5.5", "free members have the CP subsystem") {
        return;
    }
    let cp = connect(&ONE).await.cp();
    for error in [
        cp.atomic_long("it").await.unwrap_err(),
        cp.atomic_reference::<i64>("it").await.unwrap_err(),
        cp.count_down_latch("it").await.unwrap_err(),
        cp.lock("it@group").await.unwrap_err(),
        cp.semaphore("it").await.unwrap_err(),
        cp.map::<i64, i64>("it").await.unwrap_err(),
    ] {
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert_mentions(&error, &["Enterprise", "5.4"]);
    }
}

#[time_limit::test]
async fn no_free_member_has_the_map() -> Result<()> {
    let map = cp().await.map::<i64, i64>("it").await?;
    assert_eq!(failure(map.get(&1).await), ErrorKind::Unsupported);
    Ok(())
}

/// Plays an Enterprise member with one map, `prices@shop`.
fn answer(entries: &mut HashMap<Vec<u8>, Vec<u8>>, request: &Message) -> Message {
    let group = [Frame::BEGIN, Frame::new([7; 16]), Frame::new("shop"), Frame::END];
    if request.message_type() == 0x1E_01_00 {
        assert_eq!(request.frames[1].content, b"prices@shop");
        return request.reply(&[], group);
    }
    let fields: Vec<_> = request.frames[1..].iter().map(|frame| frame.content.clone()).collect();
    assert_eq!(fields[..4], group.map(|frame| frame.content));
    if request.message_type() == 0x1E_02_00 {
        assert_eq!(fields[4..], [&b"hz:raft:mapService"[..], b"prices"]);
        entries.clear();
        return request.reply(&[], []);
    }
    assert_eq!((request.message_type() >> 16, &*fields[4]), (35, &b"prices"[..]));
    let (key, last) = (fields[5].clone(), fields.last().unwrap().clone());
    let before = entries.get(&key).cloned();
    match request.message_type() >> 8 & 0xFF {
        1 => {}
        2 | 3 => drop(entries.insert(key, last)),
        4 | 5 => drop(entries.remove(&key)),
        6 => {
            let matches = before.as_ref() == Some(&fields[6]);
            entries.extend(matches.then_some((key, last)));
            return request.reply(&[matches.into()], []);
        }
        7 => drop(entries.entry(key).or_insert(last)),
        other => panic!("the map has no method {other}"),
    }
    request.reply(&[], [before.map_or(Frame::NULL, Frame::new)])
}

#[time_limit::test]
async fn the_map_works_against_a_scripted_member() -> Result<()> {
    let entries = Mutex::default();
    let script = move |request: &Message| match request.message_type() {
        ..0x01_00_00 => vec![request.reply(&[], [])],
        _ => vec![answer(&mut entries.lock().unwrap(), request)],
    };
    let member = ScriptedMember::start(script).unwrap();
    let client = builder(member.address()).connect().await?;
    let map = client.cp().map::<String, i64>("prices@shop").await?;

    assert_eq!([map.put("tea", &3).await?, map.put("tea", &4).await?], [None, Some(3)]);
    assert_eq!(map.put_if_absent("tea", &9).await?, Some(4));
    assert!(
        !map.compare_and_set("tea", &5, &4).await? && map.compare_and_set("tea", &4, &5).await?
    );
    assert_eq!([map.remove("tea").await?, map.get("tea").await?], [Some(5), None]);
    map.set("jam", &6).await?;
    assert_eq!(map.get("jam").await?, Some(6));
    map.delete("jam").await?;
    assert_eq!(map.put_if_absent("jam", &7).await?, None);
    map.destroy().await?;
    assert_eq!(map.get("jam").await?, None);
    Ok(())
}
