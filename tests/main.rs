//! Tests against real members and the official Java client, one module per subject.

mod connecting;
mod map;
mod retry;
mod routing;
mod serialization;
mod shutdown;
mod support;
