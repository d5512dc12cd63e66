//! Partitions between members, by nftables.

use std::net::Ipv4Addr;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::sandbox;

/// Drops every packet between one member and the others while `during` runs. Clients still reach
/// all of them.
pub(super) fn isolate<T>(member: Ipv4Addr, during: impl FnOnce() -> Result<T>) -> Result<T> {
    // `DistinctAddresses` puts the members in this range.
    const MEMBERS: &str = "127.1.0.0/16";

    nft(&format!(
        "table ip chaos {{
            chain input {{
                type filter hook input priority 0
                ip saddr {member} ip daddr {MEMBERS} drop
                ip saddr {MEMBERS} ip daddr {member} drop
            }}
        }}"
    ))?;
    let result = during();
    nft("delete table ip chaos")?;
    result
}

fn nft(commands: &str) -> Result<()> {
    ensure!(sandbox::is_inside(), "the firewall is not this run's own");
    sandbox::run(Command::new("nft").arg(commands))
}
