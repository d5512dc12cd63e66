//! One connection to one member: the socket, write batching, correlation and heartbeats.

mod address;
mod call_table;
#[cfg(feature = "tls")]
mod certificates;
mod connection;
mod driver;
#[cfg(any(feature = "hazelcast-cloud", feature = "kubernetes"))]
pub(crate) mod http;
#[cfg(feature = "pkcs12")]
mod key_store;
mod other_protocols;
mod provider;
mod read_buffer;
mod submission;
#[cfg(test)]
mod tests;
#[cfg(feature = "tls")]
mod tls;
mod traffic;
mod transport;
#[cfg(feature = "tls")]
mod trust;
mod unconfirmed;
mod wakeups;

pub(crate) use address::Address;
pub(crate) use connection::{Connection, EventRoute, Limits, PendingCall};
pub(crate) use provider::Provider;
pub(crate) use submission::{Lane, Outcome, Submission};
#[cfg(feature = "tls")]
pub use tls::Tls;
pub(crate) use traffic::Traffic;
pub(crate) use transport::{Opened, Transport};
