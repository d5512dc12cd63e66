//! Tasks that throw or take too long.

use std::time::Duration;

use hazelcast::{ErrorKind, Identified, ToData};

use super::{Greet, gate, reaches};
use crate::support::{COMPUTE, builder, connect, eventually, unique};

#[derive(Identified)]
#[identified(factory_id = 710, class_id = 4)]
struct Fail(String);

async fn assert_thrown_once(task: &impl ToData, class: &str) {
    let client = builder(COMPUTE.address()).redo(true).call_timeout(Duration::from_secs(20));
    let (client, name) = (client.connect().await.unwrap(), unique("throwing"));
    let plain = client.executor(&name).await.unwrap();
    let durable = client.durable_executor(&name).await.unwrap();
    let scheduled = client.scheduled_executor(&name).await.unwrap();
    let member = &client.members()[1];
    let stored = durable.submit(task).await.unwrap();
    let in_partition = scheduled.schedule(task).await.unwrap();
    let on_member = scheduled.schedule_on_member(member, task).await.unwrap();
    let outcomes: [hazelcast::Result<Option<String>>; 5] = tokio::join!(
        plain.submit(task),
        plain.submit_to_member(member, task),
        durable.result(stored),
        scheduled.result(&in_partition),
        scheduled.result(&on_member),
    )
    .into();
    for (way, outcome) in outcomes.into_iter().enumerate() {
        let error = outcome.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Server, "way {way}: {error:?}");
        assert!(error.class_name().unwrap().ends_with(class), "way {way}: {error:?}");
    }
}

#[time_limit::test]
async fn what_a_task_throws_is_its_result_even_if_it_looks_like_an_outage() {
    assert_thrown_once(&Greet(String::new()), "ArithmeticException").await;
    for class in ["IOException", "RetryableHazelcastException"] {
        assert_thrown_once(&Fail(class.into()), class).await;
    }
}

#[time_limit::test]
async fn a_task_is_not_run_again_for_an_exception_that_another_thread_made() {
    let name = unique("foreign thread");
    assert_thrown_once(&Fail(name.clone()), "RetryableHazelcastException").await;
    let runs = connect(&COMPUTE).await.pn_counter(&name).await.unwrap();
    eventually("each way ran it once", async || runs.get().await.unwrap() == 5).await;
}

#[time_limit::test]
async fn a_timeout_cancels_the_task() {
    let client = connect(&COMPUTE).await;
    let executor = client.executor(&unique("late")).await.unwrap();
    let (task, progress) = gate(&client).await;
    let mut call = executor.submit::<String>(&task).interruptible().timeout(Duration::from_secs(1));
    // The call is not polled while the task starts, so it cannot give up before.
    assert!(futures_util::FutureExt::now_or_never(&mut call).is_none());
    reaches(&progress, "started").await;
    assert_eq!(call.await.unwrap_err().kind(), ErrorKind::OutcomeUnknown);
    reaches(&progress, "interrupted").await;
}
