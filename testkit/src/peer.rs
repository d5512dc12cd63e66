use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::WAIT_TIMEOUT;
use crate::cluster::{Cluster, Config};
use crate::error::Result;
use crate::java::Java;
use crate::jvm::Jvm;

/// The official Java client in a JVM of its own, which ends when the last clone is dropped.
///
/// ```no_run
/// use hazelcast_testkit::{Cluster, Scalar, json};
///
/// let cluster = Cluster::start()?;
/// let peer = cluster.peer()?;
/// peer.call("Maps.put", json!(["ages", Scalar::from("Ada"), Scalar::from(36)]))?;
/// assert_eq!(peer.call("Maps.size", json!(["ages"]))?, 1);
/// # Ok::<(), hazelcast_testkit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Peer {
    jvm: Arc<Jvm>,
    timeout: Duration,
}

impl Peer {
    /// Starts a peer for the cluster `dev` at `address`, such as a proxy's or a scripted member's.
    ///
    /// # Errors
    ///
    /// As [`Cluster::peer`].
    pub fn connect(address: &str) -> Result<Self> {
        let java = Java::prepare(&Cluster::builder().version, &[])?;
        Self::start(&java, &Config::new(&[])?.cluster_name(), &[address.to_owned()], &[])
    }

    fn start(java: &Java, name: &str, addresses: &[String], customizers: &[&str]) -> Result<Self> {
        let command = java.command(&java.lean_options(), "peer.Peer");
        let jvm = Jvm::spawn("the Java peer".to_owned(), command)?;
        jvm.start(
            json!({"clusterName": name, "addresses": addresses, "customizers": customizers}),
        )?;
        Ok(Self { jvm: Arc::new(jvm), timeout: WAIT_TIMEOUT })
    }

    /// Calls a Java method with the client, by the rules of [`Cluster::call`].
    ///
    /// Calls run side by side: one that blocks holds up no other.
    ///
    /// # Errors
    ///
    /// The method threw, and the error holds the stack trace; or the timeout passed.
    pub fn call(&self, method: &str, arguments: Value) -> Result<Value> {
        self.jvm.call(method, arguments, self.timeout)
    }

    /// The same peer, with another timeout for calls than two minutes.
    #[must_use]
    pub fn with_timeout(&self, timeout: Duration) -> Self {
        Self { timeout, ..self.clone() }
    }

    /// The last 2,000 lines that the peer has logged.
    pub fn log(&self) -> String {
        self.jvm.log()
    }
}

impl Cluster {
    /// The cluster's shared Java client, of the members' version. The first call starts it.
    ///
    /// # Errors
    ///
    /// The client did not start or connect. The error holds the end of its log.
    pub fn peer(&self) -> Result<Peer> {
        self.peer.get_or_init(|| self.peer_with(&[])).clone()
    }

    /// Starts a further Java client, after the `public static void configure(ClientConfig)` of
    /// each of the named classes has edited its config.
    ///
    /// # Errors
    ///
    /// As [`Cluster::peer`].
    pub fn peer_with(&self, customizers: &[&str]) -> Result<Peer> {
        Peer::start(&self.java, self.cluster_name(), &self.addresses(), customizers)
    }

    /// A command that runs a main class, such as `peer.Benchmark`, on the members' class path.
    ///
    /// The JVM has its usual compiler and collector. The caller adds the arguments, and owns the
    /// process: it does not end with the cluster.
    pub fn java_main(&self, class: &str, jvm_args: &[&str]) -> Command {
        self.java.command(jvm_args, class)
    }
}

/// A key or value that keeps its Java type and every bit on its way through JSON.
///
/// Make one with `Scalar::from`, and put it in `json!`. Java's side is `peer.Scalars`.
#[derive(Clone, Debug, Deserialize, Eq, Hash, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Scalar {
    /// A `Boolean`.
    Boolean(bool),
    /// A `Byte`.
    Byte(i8),
    /// A `Short`.
    Short(i16),
    /// An `Integer`.
    Int(i32),
    /// A `Long`.
    Long(i64),
    /// The bits of a `Float`.
    FloatBits(i32),
    /// The bits of a `Double`.
    DoubleBits(i64),
    /// A `String`.
    String(String),
    /// A `byte[]`.
    Bytes(#[serde(with = "hex")] Vec<u8>),
}

macro_rules! scalar_from {
    ($($source:ty => $variant:ident($convert:expr),)*) => {$(
        impl From<$source> for Scalar {
            fn from(value: $source) -> Self {
                Self::$variant($convert(value))
            }
        }
    )*};
}

scalar_from! {
    bool => Boolean(Into::into),
    i8 => Byte(Into::into),
    i16 => Short(Into::into),
    i32 => Int(Into::into),
    i64 => Long(Into::into),
    f32 => FloatBits(|float: f32| float.to_bits().cast_signed()),
    f64 => DoubleBits(|double: f64| double.to_bits().cast_signed()),
    &str => String(Into::into),
    String => String(Into::into),
    &[u8] => Bytes(Into::into),
    Vec<u8> => Bytes(Into::into),
}
