//! What a cluster must be given before it can create a structure, as a cache needs its config.

use std::sync::Arc;

use futures_util::future::BoxFuture;

use super::Cluster;
use crate::error::Result;
use crate::network::Connection;
use crate::protocol::{Request, Response};

/// Runs before each creation of its structure, also in a new cluster. It must be idempotent.
pub(crate) trait Prerequisite: Send + Sync {
    fn provide<'a>(&'a self, channel: Channel<'a>) -> BoxFuture<'a, Result<()>>;
}

/// The way to the cluster for a prerequisite's requests, which any member must be able to serve.
#[derive(Clone, Copy)]
pub(crate) enum Channel<'a> {
    /// As any call, with retries.
    Routed(&'a Cluster),
    /// The first link to a new cluster, which calls cannot use yet.
    Direct(&'a Arc<Connection>),
}

impl<'a> Channel<'a> {
    pub(crate) fn call<R>(self, request: &R) -> BoxFuture<'a, Result<R::Response>>
    where
        R: Request<Response: 'static>,
    {
        match self {
            Self::Routed(cluster) => Box::pin(cluster.invoke(request).repeatable(true)),
            Self::Direct(connection) => {
                let request = request.encode();
                Box::pin(async move {
                    let reply = connection.call(request?).await.map_err(|(cause, _)| cause)?;
                    R::Response::decode(&reply)
                })
            }
        }
    }
}
