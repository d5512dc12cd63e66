//! Sends Compact schemas to the cluster, and fetches those that others wrote with.
//!
//! Calls that race for one schema each ask for it. If they took turns, one that is no longer being
//! polled would hold up the rest.

use std::sync::{Arc, Weak};
use std::time::Duration;

use futures_util::stream::{FuturesUnordered, StreamExt};
use parking_lot::Mutex;

use super::link::Link;
use super::{Cluster, Shared};
use crate::error::{Error, Result};
use crate::protocol::codec::client::{FetchSchema, SendAllSchemas, SendSchema};
use crate::protocol::codec::types;
use crate::protocol::{Data, Request};
use crate::serialization::{Schema, Unsent};

/// Java's pause before it sends again a schema that some member did not get.
const RESEND_PAUSE: Duration = Duration::from_secs(1);

/// The clients of this process. Serialized data that one of them writes may be from another's cluster.
static CLIENTS: Mutex<Vec<Weak<Shared>>> = Mutex::new(Vec::new());

impl Cluster {
    /// Lets the other clients of the process ask this one for schemas.
    pub(super) fn offer_schemas(&self) {
        let mut clients = CLIENTS.lock();
        clients.retain(|client| client.strong_count() > 0);
        clients.push(Arc::downgrade(self.shared()));
    }

    /// Ends when every member has the schemas. The deadline is that of the call that needs them.
    pub(super) async fn send_schemas(&self, unsent: Vec<Unsent>) -> Result<()> {
        for unsent in unsent {
            match unsent {
                Unsent::Schema(schema) => self.send_schema(schema).await?,
                Unsent::Unresolved(data) => {
                    for schema in self.resolve_schemas(&data).await? {
                        self.send_schema(schema).await?;
                    }
                }
            }
        }
        Ok(())
    }

    async fn send_schema(&self, schema: Arc<Schema>) -> Result<()> {
        while !self.shared().serializer.cluster_has(&schema) {
            let call = self.invoke(&SendSchema { schema: &to_wire(&schema) }).urgent();
            let reached = call.await?.replicated_members;
            // A member that is missing may be across a split, where the value would be unreadable.
            let routes = self.routes();
            if routes.is_connected()
                && routes.members.iter().all(|member| reached.contains(&member.uuid))
            {
                self.shared().serializer.learn(Arc::clone(&schema));
            } else {
                tokio::time::sleep(RESEND_PAUSE).await;
            }
        }
        Ok(())
    }

    /// All schemas of serialized `data`. Each may lead to nested ones.
    async fn resolve_schemas(&self, data: &Data) -> Result<Vec<Arc<Schema>>> {
        let mut absent = Vec::new();
        loop {
            let found = self.shared().serializer.schemas_of(data);
            let Some(&id) = found.missing.iter().find(|id| !absent.contains(*id)) else {
                return Ok(found.schemas);
            };
            if self.try_fetch_schema(id).await?.is_some() {
                continue;
            }
            match self.fetch_from_other_clients(id).await {
                Some(schema) => schema.publish(),
                None if found.is_guess => absent.push(id),
                None => {
                    return Err(Error::serialization(format_args!(
                        "nobody could read this Compact value, as its schema {id} is not in the cluster; \
                         keep a client of the cluster that it came from connected while it is copied"
                    )));
                }
            }
        }
    }

    async fn fetch_from_other_clients(&self, id: i64) -> Option<Arc<Schema>> {
        let clients: Vec<_> = CLIENTS.lock().iter().filter_map(Weak::upgrade).collect();
        if let Some(schema) = clients.iter().find_map(|client| client.serializer.schema(id).ok()) {
            return Some(schema);
        }
        let timeout = self.options().attempt_timeout;
        let others = clients.into_iter().map(Self::detached_from).filter(|other| {
            let routes = other.routes();
            routes.is_connected() && routes.cluster_id != self.routes().cluster_id
        });
        let mut fetches: FuturesUnordered<_> =
            others
                .map(|other| async move {
                    tokio::time::timeout(timeout, other.try_fetch_schema(id)).await
                })
                .collect();
        while let Some(fetched) = fetches.next().await {
            if let Ok(Ok(Some(schema))) = fetched {
                return Some(schema);
            }
        }
        None
    }

    pub(super) async fn fetch_schema(&self, id: i64) -> Result<()> {
        let absent = || {
            Error::serialization(format_args!("the cluster has no Compact schema with the id {id}"))
        };
        self.try_fetch_schema(id).await?.map(drop).ok_or_else(absent)
    }

    async fn try_fetch_schema(&self, id: i64) -> Result<Option<Arc<Schema>>> {
        let asked = self.routes().epoch;
        let Some(wire) = self.invoke(&FetchSchema { schema_id: id }).urgent().await?.schema else {
            return Ok(None);
        };
        let fields = wire.fields.into_iter().map(|field| (field.field_name, field.kind)).collect();
        let schema = Arc::new(Schema::from_wire(wire.type_name, fields)?);
        if schema.id() != id {
            return Err(Error::serialization(format_args!(
                "the cluster gave the Compact schema {} for the id {id}",
                schema.id()
            )));
        }
        // A cluster that came in between may lack it; the reader then asks again.
        let routes = self.routes();
        if routes.is_connected() && routes.epoch == asked {
            self.shared().serializer.learn(Arc::clone(&schema));
        }
        Ok(Some(schema))
    }

    /// After an outage the cluster may be a new one, or the other half of a split.
    pub(super) async fn restore_schemas(&self, link: &Link) -> Result<()> {
        let schemas: Vec<_> =
            self.shared().serializer.known_schemas().iter().map(|schema| to_wire(schema)).collect();
        if schemas.is_empty() {
            return Ok(());
        }
        match link.connection.call(SendAllSchemas { schemas: &schemas }.encode()?).await {
            // It takes no values either, and must not keep the client from reading.
            Err((cause, _)) if cause.is_passive() => {
                let cluster = self.detached();
                self.in_background(async move {
                    let send = || cluster.send(&SendAllSchemas { schemas: &schemas }).urgent();
                    drop(
                        cluster
                            .retry_until_run("send Compact schemas", send, |_| cluster.is_closing())
                            .await,
                    );
                });
                Ok(())
            }
            result => result.map(drop).map_err(|(cause, _)| cause),
        }
    }
}

fn to_wire(schema: &Schema) -> types::Schema {
    let fields = schema
        .fields()
        .map(|(name, kind)| types::FieldDescriptor { field_name: name.to_owned(), kind });
    types::Schema { type_name: schema.type_name().to_owned(), fields: fields.collect() }
}
