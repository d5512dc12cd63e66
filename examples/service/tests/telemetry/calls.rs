//! Each call has one span, whatever it takes to make it.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use futures_util::TryStreamExt;
use hazelcast::jcache::ExpiryPolicy;
use hazelcast::map::Conversion;
use hazelcast::{Error, NearCache, predicate};
use opentelemetry::KeyValue;
use opentelemetry::trace::{SpanKind, Status};
use tracing::Instrument;

use crate::through_proxy;
use crate::traces::{Trace, exported, text};

const MAP_TRY_LOCK: i32 = 0x01_11_00;
const MINUTE: Duration = Duration::from_secs(60);

#[time_limit::test]
async fn a_span_follows_the_conventions_for_databases() -> Result<()> {
    let (proxy, builder) = through_proxy("conventions");
    let trace = Trace::of(async {
        let map = builder.connect().await?.map::<String, String>("carts").await?;
        map.set("private key", "private value").ttl(MINUTE).await?;
        ensure!(map.get("private key").await?.is_some());
        drop(map.get("never polled"));
        Ok(())
    });
    let trace = trace.await?;
    trace.assert_children(&[
        "ClientBuilder.connect",
        "Client.map carts",
        "Map.set carts",
        "Map.get carts",
    ]);
    trace.assert_never_mentions("private");

    let (get, address) = (&trace.spans[3], proxy.address());
    let (host, port) = address.split_once(':').unwrap();
    assert_eq!((&get.span_kind, &get.status), (&SpanKind::Client, &Status::Unset));
    for expected in [
        KeyValue::new("db.system.name", "hazelcast"),
        KeyValue::new("db.operation.name", "Map.get"),
        KeyValue::new("db.collection.name", "carts"),
        KeyValue::new("db.namespace", "dev"),
        KeyValue::new("server.address", host.to_owned()),
        KeyValue::new("server.port", port.parse::<i64>()?),
        KeyValue::new("hazelcast.client.name", "conventions"),
    ] {
        assert!(get.attributes.contains(&expected), "no {expected:?} in {:?}", get.attributes);
    }
    assert_eq!(text(&get.attributes, "error.type"), "");
    Ok(())
}

#[time_limit::test]
async fn a_call_of_many_requests_has_one_span() -> Result<()> {
    let (_proxy, builder) = through_proxy("composite");
    let client = builder.near_cache("many", NearCache::default()).connect().await?;
    let map = client.map::<i64, i64>("many").await?;
    let view = map.converted(Conversion::identity(), Conversion::identity());
    let queue = client.queue::<i64>("jobs").await?;
    let steps = async {
        map.set_all((0..300).map(|key| (key, key))).timeout(MINUTE).await?;
        ensure!(map.get_all(0..300).timeout(MINUTE).await?.len() == 300);
        ensure!(map.get(&1).await? == Some(1));
        map.update(&1, |_| Some(5)).ttl(MINUTE).await?;
        map.increment(&1, 1).await?;
        map.get_or_load(&-1, || async { Ok::<_, Error>(1) }).cluster_wide().await?;
        view.put(&2, &3).await?;
        view.get_or_load(&-2, || async { Ok::<_, Error>(1) }).await?;
        let guard = map.lock(&1).await?;
        guard.set(&7).await?;
        guard.unlock().await?;
        ensure!(map.stream_keys().try_collect::<Vec<_>>().await?.len() == 302);
        ensure!(map.drain().try_collect::<Vec<_>>().await?.len() == 302);
        let _events = map.subscribe().await?;
        queue.put(&1).await?;
        queue.take().await?;
        let transaction = client.transaction().await?;
        transaction.map::<i64, i64>("many").set(&1, &1).await?;
        Ok(transaction.commit().await?)
    };
    let trace = Trace::of(steps).await?;
    trace.assert_children(&[
        "Map.set_all many",
        "Map.get_all many",
        "Map.get many",
        "Map.update many",
        "Map.increment many",
        "Map.get_or_load many",
        "ConvMap.put many",
        "ConvMap.get_or_load many",
        "Map.lock many",
        "EntryGuard.set many",
        "EntryGuard.unlock many",
        "Map.stream_keys many",
        "Map.drain many",
        "Map.subscribe many",
        "Queue.put jobs",
        "Queue.take jobs",
        "Client.transaction",
        "TransactionalMap.set many",
        "Transaction.commit",
    ]);
    for span in &trace.spans {
        assert_eq!(text(&span.attributes, "hazelcast.client.name"), "composite", "{}", span.name);
        assert_eq!(text(&span.attributes, "hazelcast.cancelled"), "", "{}", span.name);
    }
    Ok(())
}

#[time_limit::test]
async fn a_cp_call_has_one_span_though_the_clients_task_runs_it() -> Result<()> {
    let (_proxy, builder) = through_proxy("cp");
    let cp = builder.connect().await?.cp();
    let semaphore = cp.semaphore("slots").await?;
    semaphore.init(1).await?;
    let trace = Trace::of(async {
        cp.lock("ledger").await?.lock().await?.unlock().await?;
        Ok(semaphore.acquire(1).await?.release().await?)
    });
    let trace = trace.await?;
    trace.assert_children(&[
        "Cp.lock ledger",
        "FencedLock.lock ledger",
        "FencedLockGuard.unlock ledger",
        "Semaphore.acquire slots",
        "Permits.release slots",
    ]);
    for span in &trace.spans {
        assert_eq!(text(&span.attributes, "server.address"), "127.0.0.1", "{}", span.name);
    }
    Ok(())
}

#[time_limit::test]
async fn a_cache_call_has_one_span() -> Result<()> {
    let (_proxy, builder) = through_proxy("jcache");
    let client = builder.connect().await?;
    let trace = Trace::of(async {
        let cache = client.cache::<i64, i64>("prices").await?;
        cache.put_all((0..300).map(|key| (key, key))).await?;
        cache.put(&1, &2).expiry(ExpiryPolicy::Modified(MINUTE)).await?;
        ensure!(cache.get_all(0..300).await?.len() == 300);
        Ok(cache.destroy().await?)
    });
    trace.await?.assert_children(&[
        "Client.cache prices",
        "Cache.put_all /hz/prices",
        "Cache.put /hz/prices",
        "Cache.get_all /hz/prices",
        "Cache.destroy /hz/prices",
    ]);
    Ok(())
}

#[time_limit::test]
async fn a_job_call_has_one_span() -> Result<()> {
    let (_proxy, builder) = through_proxy("jet");
    let client = builder.connect().await?;
    client.sql().create_mapping::<i64, i64>("ticks").await?;
    let create = "CREATE JOB ticking AS SINK INTO ticks SELECT v, v FROM TABLE(generate_stream(1))";
    client.sql().execute(create).await?;
    let trace = Trace::of(async {
        let job = client.jet().job_by_name("ticking").await?.context("there is no job")?;
        let _statuses = job.subscribe_status().await?;
        job.cancel().await?;
        ensure!(job.wait().await.is_err());
        Ok(())
    });
    let trace = trace.await?;
    let names = ["Jet.job_by_name ticking", "Job.subscribe_status", "Job.cancel", "Job.wait"];
    trace.assert_children(&names);
    for span in &trace.spans {
        assert_eq!(text(&span.attributes, "hazelcast.client.name"), "jet", "{}", span.name);
    }
    assert_eq!(text(&trace.spans[3].attributes, "error.type"), "Cancelled");
    Ok(())
}

#[time_limit::test]
async fn background_work_has_no_spans() -> Result<()> {
    let (proxy, builder) = through_proxy("background");
    let client = builder.connect().await?;
    let map = client.map::<i64, i64>("kept").await?;
    let election = client.leader_election("leader").await?;
    let trace = Trace::of(async {
        let lease = election.acquire(Duration::from_secs(3)).await?;
        let cache =
            map.query_cache(predicate::always()).reload_interval(Duration::from_millis(200));
        let _cache = cache.await?;
        drop(map.lock(&1).await?);
        // The loader outlasts a renewal of the lease, and one of the key's lock.
        let slow = || async {
            let renewal = proxy.replies().of_type(MAP_TRY_LOCK).delay(Duration::ZERO);
            renewal.fired(1).await;
            Ok::<_, Error>(1)
        };
        map.get_or_load(&2, slow).cluster_wide().await?;
        drop(lease);
        client.shutdown().await;
        Ok(())
    });
    let expected = [
        "LeaderElection.acquire leader",
        "Map.query_cache kept",
        "Map.lock kept",
        "Map.get_or_load kept",
    ];
    trace.await?.assert_children(&expected);

    // Nor has it any in traces of their own. Opening the handles may have come before the subscriber.
    let all = exported(|span| {
        text(&span.attributes, "hazelcast.client.name") == "background"
            && !span.name.starts_with("Client")
    });
    assert_eq!(Vec::from_iter(all.iter().map(|span| &*span.name)), expected);
    Ok(())
}

#[time_limit::test]
async fn the_calls_of_a_loader_are_children_of_its_call() -> Result<()> {
    let (_proxy, builder) = through_proxy("loader");
    let map = builder.connect().await?.map::<i64, i64>("nested").await?;
    let trace = Trace::of(async {
        map.get_or_load_optional(&1, || map.get(&2)).await?;
        Ok(())
    });
    let trace = trace.await?;
    assert_eq!(trace.names(), ["Map.get nested", "Map.get_or_load_optional nested"]);
    assert_eq!(trace.spans[0].parent_span_id, trace.spans[1].span_context.span_id());
    Ok(())
}

#[time_limit::test(flavor = "multi_thread", worker_threads = 1)]
async fn the_parent_is_the_span_that_polls_or_else_the_one_that_spawned() -> Result<()> {
    let (_proxy, builder) = through_proxy("parents");
    let map = builder.connect().await?.map::<i64, i64>("parents").await?;
    let trace = Trace::of(async {
        tokio::spawn(map.get(&1)).await??;
        map.size().instrument(tracing::info_span!("inner")).await?;
        Ok(())
    });
    let trace = trace.await?;
    assert_eq!(trace.names(), ["Map.get parents", "Map.size parents", "inner"]);
    assert_eq!(trace.spans[0].parent_span_id, trace.caller.span_context.span_id());
    assert_eq!(trace.spans[1].parent_span_id, trace.spans[2].span_context.span_id());
    Ok(())
}

#[time_limit::test(flavor = "multi_thread", worker_threads = 1)]
async fn a_blocking_call_has_the_same_span() -> Result<()> {
    let (_proxy, builder) = through_proxy("blocking");
    let map = builder.connect().await?.map::<i64, i64>("blocked").await?.blocking();
    let calls = move || {
        map.set_with(&1, &1, |call| call.ttl(MINUTE))?;
        map.put_all([(2, 2), (3, 3)])?;
        map.update(&1, |_| map.get(&2).unwrap())?;
        Ok(())
    };
    let trace = Trace::of(async {
        let caller = tracing::Span::current();
        tokio::task::spawn_blocking(move || caller.in_scope(calls)).await?
    });
    let trace = trace.await?;
    let names = ["Map.set blocked", "Map.put_all blocked", "Map.get blocked", "Map.update blocked"];
    assert_eq!(trace.names(), names);
    assert_eq!(trace.spans[0].parent_span_id, trace.caller.span_context.span_id());
    assert_eq!(trace.spans[2].parent_span_id, trace.spans[3].span_context.span_id());
    Ok(())
}

#[time_limit::test]
async fn a_statement_has_its_text_without_parameters_or_literals() -> Result<()> {
    let (_proxy, builder) = through_proxy("sql");
    let sql = builder.connect().await?.sql();
    let long = format!("SELECT {}", "größe, ".repeat(2000));
    let trace = Trace::of(async {
        sql.create_mapping::<i64, String>("staff").await?;
        let insert = "INSERT INTO staff VALUES (1, 'private''s'), -- private\n (2, ?), (3, 'c')";
        sql.execute(insert).bind("private parameter").await?;
        let select =
            "SELECT \"this\" FROM staff t1 WHERE __key IN (?) AND 1.5e-3 < 77 /* private */";
        let rows = sql.query(select).bind_list([1_i64, 2, 3]).page_size(1).timeout(MINUTE);
        ensure!(rows.fetch_all::<(String,)>().await?.len() == 3);
        let wrong = sql.query("SELECT TRUE, E'a\\'private', x'AB' 'private").await.unwrap_err();
        ensure!(wrong.sql_code() == Some(1008) && sql.query(&long).await.is_err());
        Ok(())
    });
    let trace = trace.await?;
    let names = ["Sql.create_mapping staff", "Sql.execute", "Sql.query", "Sql.query", "Sql.query"];
    trace.assert_children(&names);
    trace.assert_never_mentions("private");
    let of = |index: usize, key| text(&trace.spans[index].attributes, key);
    assert!(of(0, "db.query.text").starts_with("CREATE OR REPLACE MAPPING"));
    assert_eq!(
        [1, 2, 3].map(|index| of(index, "db.query.text")),
        [
            "INSERT INTO staff VALUES (?, ?), (?, ?), (?, ?)",
            "SELECT \"this\" FROM staff t1 WHERE __key IN (?) AND ? < ?",
            "SELECT ?, ?, x? ?",
        ]
    );
    assert_eq!([of(3, "error.type"), of(3, "db.response.status_code")], ["Sql", "1008"]);
    assert!((4000..4200).contains(&of(4, "db.query.text").len()));
    Ok(())
}
