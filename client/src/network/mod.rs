//! One connection to one member: the socket, write batching, correlation and heartbeats.

mod address;
mod connection;
mod driver;
mod read_buffer;
mod table;
#[cfg(test)]
mod tests;
#[cfg(feature = "tls")]
mod tls;
mod transport;
#[cfg(feature = "tls")]
mod trust;

pub(crate) use address::Address;
pub(crate) use connection::{Connection, Limits, Listening, Ticket};
pub(crate) use table::{Lane, Outcome, Submission};
#[cfg(feature = "tls")]
pub use tls::Tls;
pub(crate) use transport::{Opened, Transport};
