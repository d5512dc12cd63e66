//! After every mutating method, however its call ends, a read gives what the cluster has.

use std::time::Duration;

use futures_util::future::{BoxFuture, join_all};
use hazelcast::map::{ConvMap, Conversion, EntryGuard};
use hazelcast::predicate::attr;
use hazelcast::{ErrorKind, Result};

use super::*;
use crate::map::member_code::{Add, Scale};

const DESTROY_PROXY: i32 = 0x00_05_00;
const ILLEGAL_STATE: i32 = 27;

type View = ConvMap<i32, i64, i32, i64>;
type Guard = EntryGuard<i32, i64>;
type Started = BoxFuture<'static, Result<()>>;

enum Method {
    Map(fn(&Map<i32, i64>, Duration) -> Started),
    View(fn(&View, Duration) -> Started),
    Guard(fn(&Guard, Duration) -> Started),
}

macro_rules! methods {
    ($($handle:ident: $calls:tt)*) => { [$(methods!(@on $handle $calls)),*].into_iter().flatten() };
    (@on $handle:ident [$($method:ident $(::<$($of:ty),*>)? ($($argument:expr),*)),* $(,)?]) => {
        vec![$((
            stringify!($handle::$method),
            Method::$handle(|handle, limit| {
                let call = handle.$method$(::<$($of),*>)?($($argument),*).timeout(limit);
                Box::pin(async move { call.await.map(drop) })
            }),
        )),*]
    };
}

/// Each of them acts on key 1, whose value is 10.
fn methods() -> impl Iterator<Item = (&'static str, Method)> {
    const ADD: &Add = &Add { amount: 1 };
    methods! {
        Map: [
            put(&1, &11), set(&1, &11), put_transient(&1, &11), put_if_absent(&1, &11),
            try_put(&1, &11), replace(&1, &11), replace_if_same(&1, &10, &11), remove(&1),
            remove_if_same(&1, &10), try_remove(&1), delete(&1), evict(&1), set_ttl(&1, TEST_TIMEOUT),
            put_all([(1, 11)]), set_all([(1, 11)]), delete_all([1]), clear(), evict_all(), destroy(),
            reload_all(), reload_keys([1]), remove_where(attr("this").eq(10_i64)),
            execute_on_key::<i64, _>(&1, ADD), execute_on_keys::<i64>(&[1], ADD),
            execute_on_entries::<i64>(ADD), execute_where::<i64>(attr("this").eq(10_i64), ADD),
            add_interceptor(&Scale { factor: 2 }), remove_interceptor("none"),
        ]
        View: [
            put(&1, &11), set(&1, &11), put_transient(&1, &11), put_if_absent(&1, &11),
            try_put(&1, &11), replace(&1, &11), replace_if_same(&1, &10, &11), remove(&1),
            remove_if_same(&1, &10), try_remove(&1), delete(&1), evict(&1), set_ttl(&1, TEST_TIMEOUT),
            put_all([(1, 11)]), set_all([(1, 11)]), delete_all([1]), clear(), evict_all(), destroy(),
            reload_all(),
        ]
        Guard: [
            put(&11), set(&11), put_transient(&11), put_if_absent(&11), replace(&11),
            replace_if_same(&10, &11), remove(), remove_if_same(&10), delete(), evict(),
            execute_on_key::<i64>(ADD),
        ]
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Succeeds,
    Fails,
    TimesOut,
    IsDropped,
}

async fn check(name: &str, method: Method, ending: Ending, plain: &Client) {
    let (proxy, builder) = through_proxy(&ONE);
    // The rules below take the next reply, which must not be that of a ping.
    let builder =
        builder.heartbeat_timeout(TEST_TIMEOUT * 20).heartbeat_interval(TEST_TIMEOUT * 10);
    let client = builder.near_cache("default", deaf()).connect().await.unwrap();
    let (map_name, loads) = (unique("own"), name.contains("load"));
    if loads {
        ONE.call(0, "Store.attach", json!([map_name, 0])).unwrap();
    }
    let map = client.map::<i32, i64>(&map_name).await.unwrap();
    let start = (!name.contains("if_absent")).then_some(10);
    if let Some(value) = start {
        map.set(&1, &value).await.unwrap();
    }
    if loads {
        ONE.call(0, "Store.put", json!([map_name, Scalar::from(1), Scalar::from(11_i64)])).unwrap();
    }

    let limit = if ending == Ending::TimesOut { Duration::from_secs(3) } else { TEST_TIMEOUT };
    let (mut call, _guard) = match method {
        Method::Map(call) => (call(&map, limit), None),
        Method::View(call) => {
            (call(&map.converted(Conversion::identity(), Conversion::identity()), limit), None)
        }
        Method::Guard(call) => {
            let guard = map.lock(&1).await.unwrap();
            (call(&guard, limit), Some(guard))
        }
    };
    warm(&map, 1, start).await;
    let (made_before, hits) = (map.get(&1), statistics(&map).hits);

    let mut reply = proxy.replies().first(1);
    if name.contains("destroy") {
        // It creates the map first.
        reply = reply.of_type(DESTROY_PROXY);
    }
    match ending {
        Ending::Succeeds => call.await.unwrap(),
        Ending::Fails => {
            let _rule = reply.fail(ILLEGAL_STATE, "java.lang.IllegalStateException");
            assert_eq!(call.await.unwrap_err().kind(), ErrorKind::Server, "{name}");
        }
        Ending::TimesOut => {
            let rule = reply.discard();
            assert_mentions(&call.await.unwrap_err(), &["timed out"]);
            fired(&rule, 1).await;
        }
        Ending::IsDropped => {
            let rule = reply.discard();
            tokio::select! {
                result = &mut call => panic!("{name} gave {result:?}"),
                () = fired(&rule, 1) => drop(call),
            }
        }
    }

    let seen = [made_before.await.unwrap(), map.get(&1).await.unwrap()];
    let truth = plain.map::<i32, i64>(&map_name).await.unwrap().get(&1).await.unwrap();
    assert_eq!((seen, statistics(&map).hits), ([truth; 2], hits), "{name}");
    let keeps_the_value = name.contains("set_ttl") || name.contains("remove_interceptor");
    assert_eq!(truth == start, keeps_the_value, "{name}");
}

async fn check_all(ending: Ending) {
    let plain = connect(&ONE).await;
    let mut checks = methods().map(|(name, method)| check(name, method, ending, &plain)).peekable();
    while checks.peek().is_some() {
        join_all(checks.by_ref().take(20)).await;
    }
}

#[time_limit::test]
async fn a_write_that_succeeds_is_read() {
    check_all(Ending::Succeeds).await;
}

#[time_limit::test]
async fn a_write_that_fails_after_it_ran_is_read() {
    check_all(Ending::Fails).await;
}

#[time_limit::test]
async fn a_write_that_times_out_is_read() {
    check_all(Ending::TimesOut).await;
}

#[time_limit::test]
async fn a_write_that_is_dropped_is_read() {
    check_all(Ending::IsDropped).await;
}

#[time_limit::test]
async fn a_write_that_is_never_polled_leaves_the_cache_alone() {
    let (_client, map) = cached(builder(ONE.address()), deaf()).await;
    warm(&map, 1, None).await;
    drop((map.set(&1, &1), map.clear(), map.put_all([(1, 1)]), map.destroy()));
    assert_eq!((statistics(&map).entries, statistics(&map).invalidations), (1, 0));
}

#[time_limit::test]
async fn a_write_keeps_its_options() {
    let (_client, map) = cached(builder(ONE.address()), deaf()).await;
    map.set(&1, &1).ttl(TEST_TIMEOUT).max_idle(TEST_TIMEOUT * 2).await.unwrap();
    let view = map.entry_view(&1).await.unwrap().unwrap();
    assert_eq!((view.ttl, view.max_idle), (Some(TEST_TIMEOUT), Some(TEST_TIMEOUT * 2)));
}

#[time_limit::test]
async fn a_drained_entry_is_gone_and_one_put_back_is_there() {
    const REMOVE_IF_SAME: i32 = 0x01_08_00;
    const PUT_IF_ABSENT: i32 = 0x01_0e_00;
    let (proxy, builder) = through_proxy(&ONE);
    let (_client, map) = cached(builder, deaf()).await;
    map.set(&1, &10).await.unwrap();
    warm(&map, 1, Some(10)).await;

    let putting_back = proxy.requests().of_type(PUT_IF_ABSENT).hold();
    let (removal, mut drain) = (proxy.replies().of_type(REMOVE_IF_SAME).hold(), map.drain());
    tokio::select! {
        item = drain.next() => panic!("the stream gave {item:?}"),
        () = fired(&removal, 1) => drop((drain, removal)),
    }
    fired(&putting_back, 1).await;
    warm(&map, 1, None).await;
    drop(putting_back);
    sees(&map, 1, Some(10)).await;

    let view = map.converted(Conversion::identity(), Conversion::identity());
    assert_eq!(next(&mut view.drain()).await, (1, 10));
    assert_eq!(map.get(&1).await.unwrap(), None);
}
