//! Injecting each kind of fault, and undoing it.

use std::sync::Mutex;
use std::thread::sleep;
use std::time::Duration;

use anyhow::Result;
use hazelcast_testkit::{Proxy, Traffic, json};

use super::{TestCluster, firewall, retry};
use crate::history::{Clock, Disruptions, Span};
use crate::load::HEARTBEAT_TIMEOUT;
use crate::schedule::{Fault, FaultKind, MEMBERS};

/// The number of the member that joins.
const EXTRA_MEMBER: usize = MEMBERS;
const CUT_INTERVAL: Duration = Duration::from_millis(125);

impl TestCluster {
    /// Runs one fault from start to end, and notes in `seen` what it may excuse.
    pub(super) fn inject(
        &self,
        fault: &Fault,
        clock: Clock,
        seen: &Mutex<Disruptions>,
    ) -> Result<()> {
        sleep(fault.delay);
        let (start, seen) = (clock.now(), || seen.lock().unwrap());
        match fault.kind {
            FaultKind::Kill | FaultKind::Stop => {
                let loss = self.end_member(fault.member, fault.kind == FaultKind::Stop, clock)?;
                sleep(fault.duration);
                self.replace(fault.member)?;
                seen().member_loss = Some(loss);
            }
            FaultKind::Join => {
                self.join()?;
                sleep(fault.duration);
                let loss = self.end_member(EXTRA_MEMBER, true, clock)?;
                seen().member_loss = Some(loss);
            }
            FaultKind::FullRestart => {
                self.restart_all(fault)?;
                seen().full_restart = Some(clock.since(start));
            }
            FaultKind::Pause | FaultKind::Partition => {
                if fault.kind == FaultKind::Pause {
                    self.pause(fault)?;
                    seen().delay = Some(clock.since(start));
                } else {
                    let host = self.call(fault.member, "DistinctAddresses.host")?;
                    firewall::isolate(serde_json::from_value(host)?, || self.hold(fault))?;
                }
                if self.has_merged()? {
                    seen().split = Some(clock.since(start));
                }
            }
            FaultKind::Passive => {
                self.hold_state(fault, "PASSIVE")?;
                seen().passive = Some(clock.since(start));
            }
            FaultKind::Frozen => self.hold_state(fault, "FROZEN")?,
            FaultKind::NoMigration => self.hold_state(fault, "NO_MIGRATION")?,
            FaultKind::Cut => self.cut(fault)?,
            FaultKind::Stall => {
                let rule = self.traffic(fault).stall();
                // A client gives a link up at the first heartbeat after the timeout.
                let extra = if fault.severe { HEARTBEAT_TIMEOUT } else { Duration::ZERO };
                sleep(fault.duration + extra);
                drop(rule);
                if !fault.replies {
                    seen().delay.get_or_insert(clock.since(start));
                }
            }
        }
        // The clients may not have connected again yet.
        seen().connection_lost |= fault.breaks_connections();
        Ok(())
    }

    /// The span lasts until the others have dropped the member. A call that they forward to it
    /// meanwhile is retried both for the broken connection and for the departure.
    fn end_member(&self, member: usize, gracefully: bool, clock: Clock) -> Result<Span> {
        let start = clock.now();
        if gracefully { self.members.stop(member) } else { self.members.kill(member) }?;
        let others: Vec<_> = (0..MEMBERS).filter(|&other| other != member).collect();
        for &other in &others {
            retry("the others to drop the member", || {
                Ok((self.call(other, "Chaos.clusterSize")? == others.len()).then_some(()))
            })?;
        }
        Ok(clock.since(start))
    }

    fn replace(&self, member: usize) -> Result<()> {
        self.members.restart(member)?;
        self.refresh_id(member)?;
        if self.has_cp {
            retry("whole CP groups", || {
                let whole = self.members.call(member, "Chaos.restoreCp", json!([MEMBERS]))?;
                Ok((whole == true).then_some(()))
            })?;
        }
        Ok(())
    }

    fn join(&self) -> Result<()> {
        if self.addresses().len() > EXTRA_MEMBER {
            self.members.restart(EXTRA_MEMBER)?;
        } else {
            self.members.add_member()?;
        }
        Ok(())
    }

    fn restart_all(&self, fault: &Fault) -> Result<()> {
        (0..MEMBERS).try_for_each(|member| self.members.kill(member))?;
        sleep(fault.duration);
        for member in 0..MEMBERS {
            self.members.restart(member)?;
            self.refresh_id(member)?;
        }
        if self.has_cp {
            for member in 0..MEMBERS {
                retry("CP discovery", || {
                    Ok((self.call(member, "testkit.Member.isCpReady")? == true).then_some(()))
                })?;
            }
        }
        Ok(())
    }

    fn pause(&self, fault: &Fault) -> Result<()> {
        self.members.pause(fault.member)?;
        self.hold(fault)?;
        Ok(self.members.resume(fault.member)?)
    }

    /// Waits while a member is out of the others' reach.
    fn hold(&self, fault: &Fault) -> Result<()> {
        if fault.severe {
            retry("the others to drop the member", || {
                let size = self.call((fault.member + 1) % MEMBERS, "Chaos.clusterSize")?;
                Ok((size != MEMBERS).then_some(()))
            })?;
        }
        sleep(fault.duration);
        Ok(())
    }

    fn hold_state(&self, fault: &Fault, state: &str) -> Result<()> {
        // Members refuse a change while partitions migrate.
        let change = |state| {
            let call = || self.members.call(fault.member, "Chaos.changeState", json!([state]));
            retry(state, || Ok(Some(call()?))).map(drop)
        };
        change(state)?;
        sleep(fault.duration);
        change("ACTIVE")
    }

    /// Closes connections at a message, so that a call is always under way.
    fn cut(&self, fault: &Fault) -> Result<()> {
        let links = self.links(fault);
        if fault.severe {
            links.refuse();
        }
        for step in 0..fault.duration.as_millis() / CUT_INTERVAL.as_millis() {
            let traffic = self.traffic(fault).first(if fault.severe { usize::MAX } else { 1 });
            // Every other request still reaches its member.
            let forwards = !fault.replies && step % 2 == 0;
            let _rule = if forwards { traffic.cut_after() } else { traffic.cut() };
            sleep(CUT_INTERVAL);
        }
        Ok(links.accept()?)
    }

    fn links(&self, fault: &Fault) -> Proxy {
        let proxy = self.members.proxy();
        if fault.all_links { proxy.clone() } else { proxy.member(fault.member) }
    }

    fn traffic(&self, fault: &Fault) -> Traffic {
        let links = self.links(fault);
        if fault.replies { links.replies() } else { links.requests() }
    }
}
