//! Who is measured, and how each is installed and started.

use std::fmt;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use hazelcast::Client;
use hazelcast_testkit::Cluster;
use serde::Serialize;
use tokio::runtime::Builder;

use crate::workload::{Operation, Topology, Workload};
use crate::{ceiling, ours};

const PEERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/peers");
const TELEMETRY_WORKER: &str = "telemetry-worker";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Contender {
    /// Prebuilt requests on a raw socket, replies only counted
    Ceiling,
    /// This client on tokio's multi-thread runtime
    Rust,
    /// This client on tokio's current-thread runtime
    RustOneThread,
    /// As rust, with `backup_acks`
    RustBackupAcks,
    /// As rust, with the `metrics` and `opentelemetry` features but no recorder or subscriber
    RustIdle,
    /// As rust-idle, with a Prometheus recorder
    RustMetrics,
    /// As rust-metrics, and OpenTelemetry's SDK samples every span
    RustTelemetry,
    /// The official Java client
    Java,
    /// The official Node client
    Node,
    /// The official Python client
    Python,
}

impl Contender {
    /// Whether it runs in a build of its own, and only if it is asked for.
    pub(crate) fn has_telemetry(self) -> bool {
        matches!(self, Self::RustIdle | Self::RustMetrics | Self::RustTelemetry)
    }

    pub(crate) fn can_run(self, workload: &Workload) -> bool {
        use Operation::*;
        match self {
            Self::Ceiling => {
                let is_plain = !workload.compact && !workload.name.starts_with("near-cache");
                matches!(workload.operation, Get | Set)
                    && is_plain
                    && workload.topology == Topology::OneMember
            }
            Self::Node | Self::Python => {
                matches!(
                    workload.operation,
                    FirstCall | Get | Set | PutAll | GetAll | Query | Events
                )
            }
            Self::RustBackupAcks => {
                workload.operation == Set && workload.topology == Topology::ThreeMembers
            }
            Self::RustOneThread => workload.operation != NearCacheRead || workload.in_flight == 1,
            _ => true,
        }
    }

    pub(crate) fn warm_up(self) -> Duration {
        Duration::from_secs(match self {
            Self::Java => 12,
            Self::Node => 3,
            _ => 1,
        })
    }

    pub(crate) fn install(self) -> Result<()> {
        if self.has_telemetry() {
            return build_telemetry_worker();
        }
        let commands: &[&[&str]] = match self {
            Self::Node => {
                &[&["npm", "install", "--no-audit", "--no-fund", "--no-package-lock", "--silent"]]
            }
            Self::Python => &[
                &["python3", "-m", "venv", ".venv"],
                &[
                    ".venv/bin/pip",
                    "install",
                    "--quiet",
                    "--disable-pip-version-check",
                    "-r",
                    "requirements.txt",
                ],
            ],
            _ => &[],
        };
        for words in commands {
            let program = if words[0].contains('/') {
                Path::new(PEERS).join(words[0])
            } else {
                words[0].into()
            };
            let status = Command::new(program).args(&words[1..]).current_dir(PEERS).status();
            let advice = || {
                format!("the {self} contender needs {}: install it, or pass --contenders", words[0])
            };
            ensure!(status.with_context(advice)?.success(), "`{}` failed", words.join(" "));
        }
        Ok(())
    }

    pub(crate) fn command(self, cluster: &Cluster, workload: &Workload) -> Result<Command> {
        let with = |program: &Path, arguments: &[&str]| {
            let mut command = Command::new(program);
            command.args(arguments).current_dir(PEERS);
            command
        };
        let mut command = match self {
            // With the default of one, on two cores, Java starts a thread for each callback.
            Self::Java => cluster.java_main(
                "peer.bench.Worker",
                &["-Djava.util.concurrent.ForkJoinPool.common.parallelism=2"],
            ),
            Self::Node => with(Path::new("node"), &["worker.js"]),
            Self::Python => with(&Path::new(PEERS).join(".venv/bin/python"), &["worker.py"]),
            _ if self.has_telemetry() => with(
                &std::env::current_exe()?.with_file_name(TELEMETRY_WORKER),
                &[&self.to_string()],
            ),
            _ => with(&std::env::current_exe()?, &["worker", &self.to_string()]),
        };
        let mut workload = workload.clone();
        if workload.operation == Operation::Events {
            // On a shared map, each would hear the events of the others' rounds.
            workload.name += &format!("-{self}");
        }
        command.args([cluster.address(), &serde_json::to_string(&workload)?]);
        Ok(command)
    }

    /// The body of a worker process.
    pub(crate) fn serve(self, address: &str, workload: &Workload) -> Result<()> {
        let mut runtime = match self {
            Self::Ceiling => return ceiling::serve(address, workload),
            Self::Rust | Self::RustBackupAcks => Builder::new_multi_thread(),
            Self::RustOneThread => Builder::new_current_thread(),
            _ => bail!("{self} has a worker of its own"),
        };
        let client = Client::builder().address(address).backup_acks(self == Self::RustBackupAcks);
        ours::serve(&runtime.enable_all().build()?, client, workload)
    }
}

/// Builds it beside this program, which must lack the features for a comparison to mean anything.
fn build_telemetry_worker() -> Result<()> {
    if cfg!(feature = "telemetry") {
        bail!("run the benchmark without its telemetry feature, or `rust` has that too");
    }
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--features", "telemetry", "--bin", TELEMETRY_WORKER]);
    cargo.args(["--manifest-path", concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml")]);
    cargo.args((!cfg!(debug_assertions)).then_some("--release"));
    ensure!(cargo.status()?.success(), "could not build the {TELEMETRY_WORKER}");
    Ok(())
}

impl fmt::Display for Contender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}
