//! The structures other than Map. Structures.java has the members' config for names with a prefix.

mod blocking;
mod collections;
mod counting;
mod destroying;
mod maps;
mod queue;
mod ringbuffer;
mod topics;

use futures_util::{Stream, StreamExt};
use hazelcast::{Error, Result};

use crate::support::TEST_TIMEOUT;

/// Runs a command of Structures.java in the Java client.
macro_rules! java {
    ($command:literal $(, $argument:expr)*) => {
        crate::support::ONE_PEER
            .call(concat!("Structures.", $command), hazelcast_testkit::json!([$($argument),*]))
            .unwrap()
    };
}
use java;

/// A handle with a new name on the shared member.
macro_rules! open {
    ($method:ident $(::<$($parameter:ty),+>)?, $prefix:literal) => {{
        let client = crate::support::connect(&crate::support::ONE).await;
        client.$method $(::<$($parameter),+>)? (&crate::support::unique($prefix)).await.unwrap()
    }};
}
use open;

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}

async fn next_error<T: std::fmt::Debug>(
    stream: &mut (impl Stream<Item = Result<T>> + Unpin),
) -> Error {
    tokio::time::timeout(TEST_TIMEOUT, stream.next()).await.unwrap().unwrap().unwrap_err()
}
