//! The three executors on two real members, with the tasks of Tasks.java.

mod failures;

use std::time::Duration;

use hazelcast::executor::{DurableTask, Runnable, ScheduledTask};
use hazelcast::{Client, ErrorKind, Identified, Map};
use hazelcast_testkit::{Scalar, json};

use crate::support::{
    COMPUTE, COMPUTE_PEER, assert_mentions, connect, eventually, fired, through_proxy, unique,
};

const HOUR: Duration = Duration::from_secs(3600);
const SUBMIT_TO_MEMBER: i32 = 0x08_06_00;
const CANCEL_ON_MEMBER: i32 = 0x08_04_00;

#[derive(Identified)]
#[identified(factory_id = 710, class_id = 1)]
pub(crate) struct Greet(String);

#[derive(Identified)]
#[identified(factory_id = 710, class_id = 1)]
struct GreetNear(#[identified(partition_key)] String);

#[derive(Identified)]
#[identified(factory_id = 710, class_id = 2)]
pub(crate) struct Gate(String);

#[derive(Identified)]
#[identified(factory_id = 710, class_id = 3)]
struct Tick(String);

pub(crate) fn hello() -> Greet {
    Greet("hello".into())
}

/// What a greeting returns on the owner of `key`.
fn from_owner(text: &str, key: &str) -> Option<String> {
    let owner = COMPUTE.call(0, "Tasks.ownerOf", json!([Scalar::from(key)])).unwrap();
    Some(format!("{text} {}", owner.as_str().unwrap()))
}

pub(crate) async fn gate(client: &Client) -> (Gate, Map<String, bool>) {
    let name = unique("gate");
    let progress = client.map(&name).await.unwrap();
    (Gate(name), progress)
}

pub(crate) async fn reaches(progress: &Map<String, bool>, step: &str) {
    eventually(step, async || progress.contains_key(step).await.unwrap()).await;
}

#[time_limit::test]
async fn a_task_runs_where_it_is_sent() {
    let client = connect(&COMPUTE).await;
    let executor = client.executor(&unique("placed")).await.unwrap();
    for key in ["a", "b", "c", "d", "e", "f"] {
        let greeting = executor.submit_to_key_owner(key, &hello()).await.unwrap();
        assert_eq!(greeting, from_owner("hello", key));
        assert_eq!(executor.submit(&GreetNear(key.into())).await.unwrap(), from_owner(key, key));
    }
    let everywhere = executor.submit_to_all_members::<String>(&hello()).await.unwrap();
    assert_eq!(everywhere.len(), 2);
    for (member, greeting) in everywhere {
        let expected = Some(format!("hello {}", member.id()));
        assert_eq!(greeting.unwrap(), expected);
        assert_eq!(executor.submit_to_member(&member, &hello()).await.unwrap(), expected);
    }

    let chosen =
        [connect(&crate::support::ONE).await.members().remove(0), client.members().remove(1)];
    let outcomes = executor.submit_to_members::<String>(&chosen, &hello()).await.unwrap();
    let [(_, stranger), (member, greeting)] = outcomes.try_into().unwrap();
    assert_eq!(stranger.unwrap_err().kind(), ErrorKind::Connection);
    assert_eq!(member.id(), chosen[1].id());
    assert_eq!(greeting.unwrap(), Some(format!("hello {}", member.id())));
}

#[time_limit::test]
async fn a_runnable_goes_where_its_partition_key_says() {
    #[derive(Identified)]
    #[identified(factory_id = 710, class_id = 3)]
    struct TickNear(#[identified(partition_key)] String);

    let (client, name) = (connect(&COMPUTE).await, unique("placed-ticks"));
    let executor = client.durable_executor(&name).await.unwrap();
    let partition = |task: DurableTask| i64::from(task) >> 32;
    let expected = partition(executor.submit_to_key_owner(&name, &hello()).await.unwrap());
    for _ in 0..3 {
        let task = executor.submit(&Runnable(TickNear(name.clone()))).await.unwrap();
        assert_eq!(partition(task), expected);
        assert_eq!(executor.result::<i64>(task).await.unwrap(), None);
    }
}

#[time_limit::test]
async fn dropping_a_call_cancels_its_task() {
    let client = connect(&COMPUTE).await;
    let executor = client.executor(&unique("cancelled")).await.unwrap();
    let (task, progress) = gate(&client).await;
    tokio::select! {
        _ = executor.submit::<String>(&task).interruptible() => panic!("the gate is shut"),
        () = reaches(&progress, "started") => {}
    }
    reaches(&progress, "interrupted").await;

    let (task, progress) = gate(&client).await;
    tokio::select! {
        _ = executor.submit::<String>(&task) => panic!("the gate is shut"),
        () = reaches(&progress, "started") => {}
    }
    progress.set("open", &true).await.unwrap();
    reaches(&progress, "passed").await;
}

#[time_limit::test]
async fn a_cancel_that_overtakes_its_task_is_repeated() {
    let (proxy, builder) = through_proxy(&COMPUTE);
    let client = builder.connect().await.unwrap();
    let executor = client.executor(&unique("overtaken")).await.unwrap();
    let (task, _progress) = gate(&client).await;
    let held = proxy.requests().of_type(SUBMIT_TO_MEMBER).hold();
    let cancels = || proxy.replies().of_type(CANCEL_ON_MEMBER).count();
    let ended = || proxy.replies().of_type(SUBMIT_TO_MEMBER).count();
    let call = executor.submit_to_member::<String>(&client.members()[1], &task).interruptible();
    tokio::select! {
        _ = call => panic!("the request is held"),
        () = fired(&held, 1) => {}
    }
    eventually("a cancel found nothing", async || cancels() >= 1).await;
    drop(held);
    // The gate stays shut, so only a cancel can end the task.
    eventually("the task has ended", async || ended() >= 1).await;
}

#[time_limit::test]
async fn a_shutdown_reaches_every_member() {
    let (client, name) = (connect(&COMPUTE).await, unique("shut-down"));
    let executor = client.executor(&name).await.unwrap();
    let durable = client.durable_executor(&name).await.unwrap();
    let scheduled = client.scheduled_executor(&name).await.unwrap();
    assert!(!executor.is_shutdown().await.unwrap() && !durable.is_shutdown().await.unwrap());
    let connected = async || client.statistics().connections == 2;
    eventually("both members are connected", connected).await;
    tokio::try_join!(executor.shutdown(), durable.shutdown(), scheduled.shutdown()).unwrap();
    assert!(executor.is_shutdown().await.unwrap() && durable.is_shutdown().await.unwrap());
    for member in [0, 1] {
        assert_eq!(COMPUTE.call(member, "Tasks.isShutdown", json!([name])).unwrap(), true);
    }
    assert!(executor.submit::<String>(&hello()).await.unwrap().is_some());
    assert_eq!(scheduled.schedule(&hello()).await.unwrap_err().kind(), ErrorKind::Overloaded);

    tokio::try_join!(executor.destroy(), durable.destroy(), scheduled.destroy()).unwrap();
    let revived = async || {
        !executor.is_shutdown().await.unwrap()
            && !durable.is_shutdown().await.unwrap()
            && scheduled.schedule(&hello()).await.is_ok()
    };
    eventually("they are created anew", revived).await;
}

#[time_limit::test]
async fn a_durable_task_outlives_its_client_and_is_shared_with_java() {
    let (first, name) = (connect(&COMPUTE).await, unique("durable"));
    let client = connect(&COMPUTE).await;
    let (task, progress) = gate(&client).await;
    let id = i64::from(first.durable_executor(&name).await.unwrap().submit(&task).await.unwrap());
    first.shutdown().await;

    let executor = client.durable_executor(&name).await.unwrap();
    let result = tokio::spawn(executor.result::<String>(id.into()));
    progress.set("open", &true).await.unwrap();
    assert_eq!(result.await.unwrap().unwrap().unwrap(), "passed");
    assert_eq!(COMPUTE_PEER.call("Tasks.durableResult", json!([name, id])).unwrap(), "passed");
    executor.dispose(id.into()).await.unwrap();
    assert_eq!(executor.result::<String>(id.into()).await.unwrap(), None);

    let javas = COMPUTE_PEER.call("Tasks.submitDurable", json!([name, "Java"])).unwrap();
    let greeting = executor.result::<String>(javas.as_i64().unwrap().into()).await.unwrap();
    assert!(greeting.unwrap().starts_with("Java "));
    let placed = executor.submit_to_key_owner("a", &hello()).await.unwrap();
    assert_eq!(executor.result(placed).await.unwrap(), from_owner("hello", "a"));

    let kind =
        async |id: i64| executor.result::<String>(DurableTask::from(id)).await.unwrap_err().kind();
    assert_eq!(kind(i64::from(placed) + 100).await, ErrorKind::StaleTask);
    assert_eq!(kind(-1).await, ErrorKind::InvalidArgument);
}

#[time_limit::test]
async fn scheduled_tasks_give_results_and_are_shared_with_java() {
    let (client, name) = (connect(&COMPUTE).await, unique("scheduled"));
    let executor = client.scheduled_executor(&name).await.unwrap();
    let mut tasks = executor.schedule_on_all_members(&hello()).await.unwrap();
    for (task, member) in tasks.iter().zip(client.members()) {
        assert_eq!(task.member_id(), Some(member.id()));
        assert_eq!(executor.result(task).await.unwrap(), Some(format!("hello {}", member.id())));
    }
    tasks.push(executor.schedule_on_key_owner("a", &hello()).await.unwrap());
    assert_eq!(executor.result(&tasks[2]).await.unwrap(), from_owner("hello", "a"));
    let javas = COMPUTE_PEER.call("Tasks.schedule", json!([name, "Java"])).unwrap();
    tasks.push(javas.as_str().unwrap().parse().unwrap());

    let listed = executor.tasks().await.unwrap();
    assert_eq!(listed.len(), 4);
    for task in &tasks {
        let seen = COMPUTE_PEER.call("Tasks.scheduledResult", json!([task.to_string()])).unwrap();
        assert_eq!(seen, executor.result::<String>(task).await.unwrap().unwrap());
        assert!(
            listed.contains(task) && task.to_string().parse::<ScheduledTask>().unwrap() == *task
        );
    }

    let urns = COMPUTE_PEER.call("Tasks.listedTasks", json!([name])).unwrap();
    let urns: Vec<String> = serde_json::from_value(urns).unwrap();
    assert_eq!(urns.len(), 4);
    assert!(urns.iter().all(|urn| tasks.contains(&urn.parse().unwrap())), "{urns:?}");

    let other = client.scheduled_executor(&unique("other")).await.unwrap();
    assert_mentions(&other.cancel(&tasks[0]).await.unwrap_err(), &[&name]);
    assert_eq!("urn:x".parse::<ScheduledTask>().unwrap_err().kind(), ErrorKind::InvalidArgument);
}

#[time_limit::test]
async fn a_waiting_task_can_be_asked_about_cancelled_and_disposed_of() {
    let client = connect(&COMPUTE).await;
    let executor = client.scheduled_executor(&unique("waiting")).await.unwrap();
    let member = &client.members()[1];
    for on_member in [false, true] {
        let schedule = || match on_member {
            true => executor.schedule_on_member(member, &hello()).named("later").after(HOUR),
            false => executor.schedule(&hello()).named("later").after(HOUR),
        };
        let task = schedule().await.unwrap();
        assert_eq!(task.name(), "later");
        assert_eq!(schedule().await.unwrap_err().kind(), ErrorKind::DuplicateTask);
        assert!((HOUR / 2..=HOUR).contains(&executor.delay(&task).await.unwrap()));
        assert_eq!(executor.statistics(&task).await.unwrap().runs, 0);
        let state =
            async || tokio::try_join!(executor.is_done(&task), executor.is_cancelled(&task));
        assert_eq!(state().await.unwrap(), (false, false));
        assert!(executor.cancel(&task).await.unwrap());
        assert_eq!(state().await.unwrap(), (true, true));
        assert_eq!(
            executor.result::<String>(&task).await.unwrap_err().kind(),
            ErrorKind::Cancelled
        );
        executor.dispose(&task).await.unwrap();
        assert_eq!(state().await.unwrap_err().kind(), ErrorKind::StaleTask);
    }
    let schedule = || executor.schedule(&hello());
    for bad in [schedule().named("a\0b"), schedule().every(Duration::ZERO)] {
        assert_eq!(bad.await.unwrap_err().kind(), ErrorKind::InvalidArgument);
    }
}

#[time_limit::test]
async fn a_runnable_repeats_or_disposes_of_itself() {
    let (client, name) = (connect(&COMPUTE).await, unique("ticks"));
    let executor = client.scheduled_executor(&name).await.unwrap();
    let (tick, map) =
        (Runnable(Tick(name.clone())), client.map::<String, i64>(&name).await.unwrap());
    let ticks = async || map.get("ticks").await.unwrap().unwrap_or(0);

    let durable = client.durable_executor(&name).await.unwrap();
    assert_eq!(durable.result::<i64>(durable.submit(&tick).await.unwrap()).await.unwrap(), None);
    assert_eq!(client.executor(&name).await.unwrap().submit::<i64>(&tick).await.unwrap(), None);
    executor.schedule(&tick).auto_dispose().await.unwrap();
    eventually("it is gone", async || executor.tasks().await.unwrap().is_empty()).await;
    assert_eq!(ticks().await, 3);

    let task = executor.schedule(&tick).every(Duration::from_millis(20)).await.unwrap();
    eventually("it repeats", async || executor.statistics(&task).await.unwrap().runs >= 3).await;
    let statistics = executor.statistics(&task).await.unwrap();
    assert!(statistics.total_run_time > statistics.last_run_time && ticks().await >= 6);
    executor.dispose(&task).await.unwrap();
}

#[time_limit::test]
fn blocking_executors_give_results() {
    let client = hazelcast::blocking::Client::connect(COMPUTE.address()).unwrap();
    let (name, task, expected) = (unique("blocking"), GreetNear("a".into()), from_owner("a", "a"));
    assert_eq!(client.executor(&name).unwrap().submit(&task).unwrap(), expected);
    let durable = client.durable_executor(&name).unwrap();
    assert_eq!(durable.result(durable.submit(&task).unwrap()).unwrap(), expected);
    let scheduled = client.scheduled_executor(&name).unwrap();
    let later =
        scheduled.schedule_with(&task, |call| call.after(Duration::from_millis(5))).unwrap();
    assert_eq!(scheduled.result(&later).unwrap(), expected);

    let distant =
        scheduled.schedule_with(&task, |call| call.after(Duration::from_secs(3600))).unwrap();
    let result =
        scheduled.result_with::<String>(&distant, |call| call.timeout(Duration::from_millis(50)));
    assert_eq!(result.unwrap_err().kind(), ErrorKind::Timeout);
}
