//! When a discovery of the user's own is asked, and what the client makes of its answers.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use hazelcast::Routing;
use hazelcast_testkit::Proxy;

use crate::*;

#[derive(Clone)]
enum Answer {
    Members(Vec<DiscoveredMember>),
    Failure,
    Silence,
    Panic,
}

/// Gives its answers in turn, and the last one from then on.
#[derive(Clone)]
struct Scripted {
    answers: Arc<Mutex<Vec<Answer>>>,
    calls: Arc<AtomicUsize>,
}

impl Scripted {
    fn new(answers: impl Into<Vec<Answer>>) -> Self {
        Self { answers: Arc::new(Mutex::new(answers.into())), calls: Arc::default() }
    }

    fn calls(&self) -> usize {
        self.calls.load(Ordering::Relaxed)
    }
}

impl Discovery for Scripted {
    type Error = anyhow::Error;

    async fn discover(&self) -> anyhow::Result<Vec<DiscoveredMember>> {
        self.calls.fetch_add(1, Ordering::Relaxed);
        let answer = match &mut *self.answers.lock().unwrap() {
            answers if answers.len() > 1 => answers.remove(0),
            answers => answers[0].clone(),
        };
        match answer {
            Answer::Members(members) => Ok(members),
            Answer::Failure => Err(anyhow::anyhow!("no leader").context("the registry is down")),
            Answer::Silence => std::future::pending().await,
            Answer::Panic => panic!("a fault of the user's discovery"),
        }
    }
}

fn at(addresses: &[&str]) -> Answer {
    Answer::Members(addresses.iter().copied().map(DiscoveredMember::new).collect())
}

fn translated((own, public): (String, String)) -> DiscoveredMember {
    DiscoveredMember::new(own).with_public_address(public)
}

#[time_limit::test]
async fn the_last_answer_serves_when_a_call_fails() {
    let (proxy, log) =
        (Proxy::start(OUTSIDE.address()).unwrap(), Log::capture(tracing::Level::WARN));
    let failures = [Answer::Failure, Answer::Silence, Answer::Panic, at(&[]), at(&["a b"])];
    let discovery = Scripted::new([&[at(&[&proxy.address()])], &failures[..]].concat());
    let builder = discovering(discovery.clone()).discovery_timeout(Duration::from_millis(50));
    let client = builder.routing(Routing::SingleMember).connect().await.unwrap();
    assert_eq!(discovery.calls(), 1);
    for _ in failures {
        let calls = discovery.calls();
        proxy.cut_all();
        eventually("it has asked", async || discovery.calls() > calls).await;
        eventually("it is back", async || client.ping().await.is_ok()).await;
    }
    assert_eq!(log.lines_with(&["discovery failed"]), 1);
    assert_eq!(log.lines_with(&["the registry is down: no leader"]), 1);
}

#[time_limit::test]
async fn a_failed_start_says_what_the_discovery_did() {
    let dead = Proxy::start(INSIDE.address()).unwrap();
    dead.refuse();
    let (kind, dead) = (ErrorKind::Connection, dead.address());
    for (answers, kind, words) in [
        (vec![Answer::Failure], kind, &["discovery failed: the registry is down: no leader"][..]),
        (vec![Answer::Silence], kind, &["discovery failed: no answer in"]),
        (vec![at(&[])], kind, &["found no member"]),
        (vec![at(&[&dead])], kind, &["cannot connect to", &dead]),
        (vec![at(&["a:hunter2@b"])], ErrorKind::Config, &["member 1 of 1", "credentials"]),
    ] {
        let builder =
            discovering(Scripted::new(answers)).connect_timeout(Duration::from_millis(300));
        let outcome = builder.connect().await;
        assert!(!format!("{outcome:?}").contains("127.0.0.1:5701"));
        assert_fails(outcome, kind, words);
    }
    // A known address keeps half of the time.
    let builder = discovering(Scripted::new([Answer::Silence])).address(&dead);
    let outcome = builder.connect_timeout(Duration::from_millis(300)).connect().await;
    assert_fails(outcome, kind, &["discovery failed: it gave no answer in 150.0ms", &dead]);

    let builder = discovering(Scripted::new([Answer::Failure])).discovery_timeout(Duration::ZERO);
    assert_fails(builder.connect().await, ErrorKind::Config, &["discovery_timeout"]);
}

#[time_limit::test]
async fn a_configured_address_serves_beside_a_silent_discovery() {
    let builder = discovering(Scripted::new([Answer::Silence])).address(INSIDE.address());
    connected_to_both(builder.discovery_timeout(Duration::from_millis(50))).await;
}

#[time_limit::test]
async fn a_malformed_address_costs_only_its_member() {
    let (answer, log) = (at(&["a b", INSIDE.address()]), Log::capture(tracing::Level::WARN));
    connected_to_both(discovering(Scripted::new([answer])).lazy_start(true)).await;
    assert_eq!(log.lines_with(&["ignored a discovered member", "member 1 of 2"]), 1);
}

#[time_limit::test]
async fn a_member_that_the_answer_lacks_is_asked_for_before_it_is_dialed() {
    let (members, log) = ([0, 1].map(outside).map(translated), Log::capture(tracing::Level::WARN));
    let discovery = Scripted::new([&members[..1], &members].map(|it| Answer::Members(it.to_vec())));
    connected_to_both(discovering(discovery.clone())).await;
    assert_eq!((discovery.calls(), log.lines_with(&[&outside(1).0])), (2, 0));
}

#[time_limit::test]
async fn a_public_address_that_has_changed_is_followed() {
    let [first, (own, public)] = [0, 1].map(outside);
    let gone = Proxy::start(&public).unwrap();
    gone.refuse();
    let answers = [gone.address(), public].map(|public| {
        Answer::Members([first.clone(), (own.clone(), public)].map(translated).into())
    });
    let discovery = Scripted::new(answers);
    connected_to_both(discovering(discovery.clone())).await;
    assert_eq!(discovery.calls(), 2);
}

#[time_limit::test]
async fn map_address_wins_over_a_public_address() {
    let (own, _) = outside(0);
    let discovery = Scripted::new([Answer::Members(vec![translated((own.clone(), own))])]);
    let members = [0, 1].map(outside);
    connected_to_both(discovering(discovery).map_address(move |address| {
        members.iter().find(|(own, _)| own == address).map(|(_, public)| public.clone())
    }))
    .await;
}

#[time_limit::test]
fn the_blocking_client_takes_a_discovery() {
    let discovery = Scripted::new([at(&[INSIDE.address()])]);
    let builder = hazelcast::blocking::Client::builder().discovery(discovery);
    assert_eq!(builder.connect_timeout(TEST_TIMEOUT).connect().unwrap().members().len(), 2);
}
