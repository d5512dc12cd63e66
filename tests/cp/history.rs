//! Calls on an `AtomicLong`, recorded for a linearizability checker.

use std::sync::Mutex;
use std::time::Instant;

use hazelcast::ErrorKind;
use hazelcast::cp::AtomicLong;
use porcupine_rs::{Model, Operation, check_operations};

#[derive(Clone, Copy, Debug)]
enum Request {
    Get,
    AddAndGet(i64),
    CompareAndSet(i64, i64),
}

impl Request {
    /// What it adds if it takes effect.
    fn step(self) -> i64 {
        match self {
            Self::Get => 0,
            Self::AddAndGet(delta) => delta,
            Self::CompareAndSet(old, new) => new - old,
        }
    }
}

#[derive(Clone, Debug)]
struct Counter;

impl Model for Counter {
    type State = i64;
    /// The answer is none if it was lost.
    type Op = (Request, Option<i64>);
    type Metadata = ();

    fn init() -> i64 {
        0
    }

    fn step(&value: &i64, &(request, answer): &Self::Op) -> (bool, i64) {
        let (right, next) = match request {
            Request::Get => (value, value),
            Request::AddAndGet(delta) => (value + delta, value + delta),
            Request::CompareAndSet(expected, new) if expected == value => (1, new),
            Request::CompareAndSet(..) => (0, value),
        };
        (answer.is_none_or(|answer| answer == right), next)
    }
}

pub(super) struct History {
    started: Instant,
    calls: Mutex<Vec<Operation<Counter>>>,
}

impl History {
    pub(super) fn new() -> Self {
        Self { started: Instant::now(), calls: Mutex::default() }
    }

    /// Makes a random call, and tells whether it was answered. `seen` is the last value seen.
    pub(super) async fn call(
        &self,
        long: &AtomicLong,
        random: &mut fastrand::Rng,
        seen: &mut i64,
    ) -> bool {
        // Large steps keep the sums of lost calls apart, so the last value tells which of them ran.
        let step = random.i64(1..1 << 40);
        let request =
            [Request::Get, Request::AddAndGet(step), Request::CompareAndSet(*seen, *seen + step)]
                [random.usize(..3)];
        let call_time = self.now();
        let result = match request {
            Request::Get => long.get().await.inspect(|value| *seen = *value),
            Request::AddAndGet(delta) => long.add_and_get(delta).await.inspect(|sum| *seen = *sum),
            Request::CompareAndSet(old, new) => long.compare_and_set(old, new).await.map(i64::from),
        };
        let (answer, return_time) = match result {
            Ok(answer) => (Some(answer), self.now()),
            Err(_) if matches!(request, Request::Get) => return false,
            // It may take effect at any later time, or never.
            Err(error) if error.kind() == ErrorKind::OutcomeUnknown => (None, i64::MAX),
            // Leaving it out puts the claim that it did not run to the test.
            Err(error) if error.kind() == ErrorKind::Timeout => return false,
            Err(error) => panic!("{error:?}"),
        };
        let op = (request, answer);
        let call = Operation { client_id: None, call_time, return_time, op, metadata: None };
        self.calls.lock().unwrap().push(call);
        answer.is_some()
    }

    /// Checks the history, and that the check fails once an early addition is made to run twice.
    pub(super) fn assert_linearizable(&self, last_value: i64) {
        let all = self.calls.lock().unwrap().clone();
        let (mut calls, lost): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|call| call.op.1.is_some());
        println!("checking {} answered calls and {} lost ones", calls.len(), lost.len());

        // Each lost call that never ran would double the checker's search, so it gets none.
        let took_effect =
            calls.iter().filter(|call| !matches!(call.op, (Request::CompareAndSet(..), Some(0))));
        let unexplained = last_value - took_effect.map(|call| call.op.0.step()).sum::<i64>();
        calls.extend(adding_up_to(unexplained, &lost).expect("a write was lost, or ran twice"));
        assert!(check_operations(&calls));

        let (delta, answer) = (calls.iter_mut())
            .find_map(|call| match &mut call.op {
                (Request::AddAndGet(delta), Some(answer)) => Some((*delta, answer)),
                _ => None,
            })
            .unwrap();
        *answer += delta;
        assert!(!check_operations(&calls));
    }

    fn now(&self) -> i64 {
        self.started.elapsed().as_nanos().try_into().unwrap()
    }
}

/// Those of the `calls` whose steps have this `sum`.
fn adding_up_to(sum: i64, calls: &[Operation<Counter>]) -> Option<Vec<Operation<Counter>>> {
    let Some((first, rest)) = calls.split_first().filter(|_| sum > 0) else {
        return (sum == 0).then(Vec::new);
    };
    adding_up_to(sum, rest).or_else(|| {
        let mut found = adding_up_to(sum - first.op.0.step(), rest)?;
        found.push(first.clone());
        Some(found)
    })
}
