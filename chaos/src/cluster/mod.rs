//! The members under test. Every call here blocks.

mod config;
mod faults;
mod firewall;

use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use hazelcast_testkit::{Cluster, json};
use serde_json::Value;

use crate::history::{Clock, Disruptions};
use crate::schedule::{Fault, MEMBERS, Schedule};

const AUTHENTICATION: i32 = 0x00_01_00;
const POLL_INTERVAL: Duration = Duration::from_millis(200);
/// As long as the testkit waits for anything.
const RECOVERY_TIMEOUT: Duration = Duration::from_secs(120);

#[derive(Debug)]
pub(crate) struct TestCluster {
    members: Cluster,
    has_cp: bool,
    members_retry: bool,
    /// The id of each member when it was last seen. Only a restart or a merge changes one.
    ids: Mutex<[Value; MEMBERS]>,
}

impl TestCluster {
    pub(crate) fn start(schedule: &Schedule, partitions: bool) -> Result<Self> {
        let cluster = Self {
            members: config::builder(schedule, partitions).start()?,
            has_cp: schedule.has_cp(),
            members_retry: !schedule.fail_on_indeterminate_state,
            ids: Mutex::default(),
        };
        cluster.has_merged()?;
        Ok(cluster)
    }

    pub(crate) fn addresses(&self) -> Vec<String> {
        self.members.addresses()
    }

    /// Injects the faults side by side, and returns once the cluster is whole and safe again.
    pub(crate) fn disrupt(&self, faults: &[Fault], clock: Clock) -> Result<Disruptions> {
        let authentications = self.authentications();
        let seen = Mutex::new(Disruptions { members_retry: self.members_retry, ..<_>::default() });
        thread::scope(|scope| {
            let threads: Vec<_> = (faults.iter())
                .map(|fault| scope.spawn(|| self.inject(fault, clock, &seen)))
                .collect();
            threads.into_iter().try_for_each(|thread| thread.join().expect("a fault panicked"))
        })?;
        // Some load must meet the healed cluster.
        thread::sleep(Duration::from_secs(1));
        let mut seen = seen.into_inner().unwrap();
        // On a busy machine, heartbeats can be late enough for a split that nobody planned.
        if self.has_merged()? {
            seen.split = Some(clock.since(Duration::ZERO));
        }
        seen.connection_lost |= seen.split.is_some() || self.authentications() > authentications;
        Ok(seen)
    }

    /// Waits for one safe cluster, and tells whether a member has merged since the last call.
    pub(crate) fn has_merged(&self) -> Result<bool> {
        self.wait_until_safe()?;
        let changes = (0..MEMBERS).map(|member| self.refresh_id(member));
        Ok(changes.collect::<Result<Vec<_>>>()?.contains(&true))
    }

    pub(crate) fn print_logs(&self) {
        for member in 0..self.addresses().len() {
            println!("Log of member {member}:\n{}", self.members.log(member).unwrap_or_default());
        }
    }

    /// Tells a session that is kept alive from one that was abandoned.
    pub(crate) fn print_cp_sessions(&self) {
        if self.has_cp {
            println!(
                "CP sessions: {:?}",
                self.call(0, "Chaos.cpSessions").map(|all| all.to_string())
            );
        }
    }

    /// Tells whether the id has changed.
    fn refresh_id(&self, member: usize) -> Result<bool> {
        let id = retry("a member's id", || Ok(Some(self.call(member, "Chaos.id")?)))?;
        Ok(std::mem::replace(&mut self.ids.lock().unwrap()[member], id.clone()) != id)
    }

    fn authentications(&self) -> usize {
        self.members.proxy().requests().of_type(AUTHENTICATION).count()
    }

    fn wait_until_safe(&self) -> Result<()> {
        // A member throws while it resets itself for a merge.
        retry("a safe cluster", || Ok(Some(self.members.wait_until_safe()?)))
    }

    fn call(&self, member: usize, method: &str) -> Result<Value> {
        Ok(self.members.call(member, method, json!([]))?)
    }
}

/// Repeats `attempt` until it gives a value.
fn retry<T>(goal: &str, mut attempt: impl FnMut() -> Result<Option<T>>) -> Result<T> {
    let started = Instant::now();
    loop {
        let cause = match attempt() {
            Ok(Some(value)) => return Ok(value),
            Ok(None) => anyhow!("timed out"),
            Err(error) => error,
        };
        if started.elapsed() > RECOVERY_TIMEOUT {
            return Err(cause.context(format!("waiting for {goal}")));
        }
        thread::sleep(POLL_INTERVAL);
    }
}
