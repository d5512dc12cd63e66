//! One connection to one member: the socket, write batching, correlation and heartbeats.

mod address;
mod call_table;
mod connection;
mod driver;
mod other_protocols;
mod read_buffer;
#[cfg(test)]
mod tests;
#[cfg(feature = "tls")]
mod tls;
mod transport;
#[cfg(feature = "tls")]
mod trust;

pub(crate) use address::Address;
pub(crate) use call_table::{Lane, Outcome, Submission};
pub(crate) use connection::{Connection, EventRoute, Limits, PendingCall};
#[cfg(feature = "tls")]
pub use tls::Tls;
pub(crate) use transport::{Opened, Transport};
