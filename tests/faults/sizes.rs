//! Large values, and bytes that are not the protocol.

use hazelcast::ErrorKind;

use crate::support::*;

const MIB: usize = 1024 * 1024;

fn pattern(size: usize) -> Vec<u8> {
    let mut block = vec![0; 65_521];
    fastrand::Rng::with_seed(7).fill(&mut block);
    let mut bytes = block.repeat(size.div_ceil(block.len()));
    bytes.truncate(size);
    bytes
}

#[time_limit::test]
async fn large_values_arrive_intact_whole_or_in_interleaved_fragments() {
    let (proxy, builder) = through_proxy(&ONE);
    let map = builder.connect().await.unwrap().map::<i32, Vec<u8>>(&unique("large")).await.unwrap();
    let values = [MIB, 8 * MIB, 64 * MIB].map(pattern);
    for (key, value) in (0..).zip(&values) {
        map.set(&key, value).await.unwrap();
        assert!(map.get(&key).await.unwrap().as_ref() == Some(value));
    }
    let rule = proxy.replies().of_type(MAP_GET).interleave();
    let found = futures_util::future::try_join_all((0..3).map(|key| map.get(&key))).await.unwrap();
    assert!(found == values.map(Some));
    assert_eq!(rule.count(), 3);
    map.destroy().await.unwrap();
}

#[time_limit::test]
async fn a_reply_past_the_limit_fails_its_call_once_and_no_other() {
    let (proxy, builder) = through_proxy(&ONE);
    let client = builder.max_message_size(MIB).connect().await.unwrap();
    let map = client.map::<i32, Vec<u8>>(&unique("past")).await.unwrap();
    map.set(&1, &pattern(2 * MIB)).await.unwrap();
    map.set(&2, &pattern(10)).await.unwrap();
    for fragmented in [false, true] {
        let _rule = fragmented.then(|| proxy.replies().of_type(MAP_GET).fragment());
        let (large, small) = tokio::join!(map.get(&1), map.get(&2));
        let error = large.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Protocol);
        assert_mentions(&error, &["Map.get", "max_message_size", "1048576"]);
        assert_eq!(small.unwrap(), Some(pattern(10)));
    }
}

#[time_limit::test]
async fn garbage_closes_the_connection_with_its_cause() {
    let (proxy, builder) = through_proxy(&ONE);
    let map = builder.connect().await.unwrap().map::<i32, i32>(&unique("garbage")).await.unwrap();
    for (garbage, cause) in [([0xff; 16], "max_message_size"), ([0; 16], "length of 0")] {
        let _forged = proxy.replies().of_type(MAP_PUT).first(1).replace(garbage);
        let error = map.put(&1, &1).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::OutcomeUnknown);
        assert_mentions(&error, &[cause, &proxy.address()]);
        assert_eq!(map.get(&1).await.unwrap(), Some(1));
    }
}
