//! Tests against real members and the official Java client, one module per subject.

mod blocking;
mod connecting;
mod map;
mod objects;
mod retry;
mod routing;
mod serialization;
mod shutdown;
mod support;
