//! The network and PID namespaces in which the driver and the members run.
//!
//! The network has only a loopback device. The driver is the first process of the PID namespace,
//! so the kernel ends the members and frees both namespaces however the driver ends.

use std::process::{self, Command, ExitCode};
use std::{env, fs};

use anyhow::{Context, Result, anyhow, ensure};

use crate::schedule::VERSIONS;

/// Holds the network namespace from which the command was started.
const OUTER_NETWORK: &str = "HAZELCAST_CHAOS_OUTER_NETWORK";
const NETWORK: &str = "/proc/self/ns/net";

const REQUIREMENTS: &str = "partitions between members need root on Linux, with util-linux, \
    iproute2 and nftables. Run this as root, or give --no-partitions to go without them";

/// Whether this process was started by [`run_inside`], so that the firewall is its own.
pub(crate) fn is_inside() -> bool {
    let networks = env::var_os(OUTER_NETWORK).zip(fs::read_link(NETWORK).ok());
    process::id() == 1 && networks.is_some_and(|(outer, own)| own != outer)
}

/// Runs this command again in new namespaces.
pub(crate) fn run_inside() -> Result<ExitCode> {
    run(in_namespaces().args(["sh", "-c", "ip link set lo up && nft list ruleset"]))
        .map_err(|cause| anyhow!("{REQUIREMENTS}.\nThe cause: {cause:#}"))?;
    // Maven is out of reach from inside.
    for version in VERSIONS {
        hazelcast_testkit::artifact(&format!("com.hazelcast:hazelcast:{version}"))?;
    }
    let mut driver = in_namespaces();
    driver.arg(env::current_exe()?).args(env::args_os().skip(1));
    let status = driver.env(OUTER_NETWORK, fs::read_link(NETWORK)?).status()?;
    Ok(if status.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

pub(crate) fn set_up() -> Result<()> {
    run(Command::new("ip").args(["link", "set", "lo", "up"]))
}

pub(crate) fn run(command: &mut Command) -> Result<()> {
    let program = command.get_program().display().to_string();
    let output = command.output().with_context(|| format!("cannot run {program}"))?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(())
}

/// The death of this process kills `unshare`, and the death of that kills its child.
fn in_namespaces() -> Command {
    let mut command = Command::new("setpriv");
    command.args(["--pdeathsig", "KILL", "unshare", "--net", "--pid", "--mount-proc"]);
    // If its shell exits, the kernel hangs up a process group that has a paused member.
    command.args(["--fork", "--kill-child", "setsid"]);
    command
}
