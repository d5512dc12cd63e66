//! A network namespace in which every packet takes a given time, as between hosts.
//!
//! Not every kernel has netem. So the namespace routes its loopback traffic out through a TUN
//! device, and two threads write each packet back when it is due.

use std::env;
use std::fs;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use tappers::Tun;

/// Holds the network namespace from which the command was started.
const OUTER_NETWORK: &str = "HAZELCAST_BENCH_OUTER_NETWORK";
const NEEDS: &str = "--delay-micros needs root, util-linux and iproute2";

/// Starts this command again in a namespace of its own, unless that has happened. `prepare` runs
/// before, while package registries are still in reach.
pub(crate) fn enter(delay: Duration, prepare: impl FnOnce() -> Result<()>) -> Result<()> {
    let network = fs::read_link("/proc/self/ns/net")?;
    if env::var_os(OUTER_NETWORK).is_none_or(|outer| network == outer) {
        prepare()?;
        let mut again = Command::new("unshare");
        again.arg("--net").arg(env::current_exe()?).args(env::args_os().skip(1));
        return Err(again.env(OUTER_NETWORK, network).exec()).context(NEEDS);
    }
    let device = Arc::new(Tun::new().context(NEEDS)?);
    route_through(&device.name()?.name().display().to_string())?;

    // The device's own queue is bounded, and drops what does not fit, as a switch would.
    let (queue, packets) = mpsc::sync_channel(10_000);
    let reader = Arc::clone(&device);
    thread::spawn(move || {
        let mut packet = vec![0; 1 << 16];
        while let Ok(size) = reader.recv(&mut packet)
            && queue.send((Instant::now() + delay, packet[..size].to_vec())).is_ok()
        {}
    });
    thread::spawn(move || {
        for (due, packet) in packets {
            thread::sleep(due.saturating_duration_since(Instant::now()));
            // TCP sends a lost packet again.
            let _ = device.send(&packet);
        }
    });
    Ok(())
}

fn route_through(device: &str) -> Result<()> {
    for setting in ["accept_local", "route_localnet"] {
        fs::write(format!("/proc/sys/net/ipv4/conf/{device}/{setting}"), "1")?;
    }
    for scope in ["all", device] {
        fs::write(format!("/proc/sys/net/ipv4/conf/{scope}/rp_filter"), "0")?;
    }
    for words in [
        "link set lo up".to_owned(),
        format!("link set {device} mtu 65000 up"),
        format!("route add 127.0.0.1 dev {device} src 127.0.0.1 table 100"),
        // What is sent goes to the device first, and what comes from it is delivered.
        "rule add pref 10 iif lo ipproto tcp lookup 100".to_owned(),
        "rule add pref 20 lookup local".to_owned(),
        "rule del pref 0".to_owned(),
    ] {
        let status = Command::new("ip").args(words.split(' ')).status().context(NEEDS)?;
        ensure!(status.success(), "`ip {words}` failed");
    }
    Ok(())
}
