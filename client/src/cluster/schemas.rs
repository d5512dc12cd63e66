//! Sends Compact schemas to the cluster, and fetches those that others wrote with.
//!
//! Calls that race for one schema each ask for it. If they took turns, one that is no longer being
//! polled would hold up the rest.

use std::sync::Arc;
use std::time::Duration;

use super::Cluster;
use super::link::Link;
use crate::error::{Error, Result};
use crate::protocol::Request;
use crate::protocol::codec::client::{FetchSchema, SendAllSchemas, SendSchema};
use crate::protocol::codec::types;
use crate::serialization::Schema;

/// Java's pause before it sends again a schema that some member did not get.
const RESEND_PAUSE: Duration = Duration::from_secs(1);

impl Cluster {
    /// Ends when every member has `schemas`. The deadline is that of the call that needs them.
    pub(super) async fn send_schemas(&self, schemas: Vec<Arc<Schema>>) -> Result<()> {
        for schema in schemas {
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
        }
        Ok(())
    }

    pub(super) async fn fetch_schema(&self, id: i64) -> Result<()> {
        let asked = self.routes().cluster_id;
        let Some(wire) = self.invoke(&FetchSchema { schema_id: id }).urgent().await?.schema else {
            return Err(Error::serialization(format_args!(
                "the cluster has no Compact schema with the id {id}"
            )));
        };
        let fields = wire.fields.into_iter().map(|field| (field.field_name, field.kind)).collect();
        let schema = Schema::from_wire(wire.type_name, fields)?;
        if schema.id() != id {
            return Err(Error::serialization(format_args!(
                "the cluster gave the Compact schema {} for the id {id}",
                schema.id()
            )));
        }
        // A cluster that came in between may lack it; the reader then asks again.
        let routes = self.routes();
        if routes.is_connected() && routes.cluster_id == asked {
            self.shared().serializer.learn(Arc::new(schema));
        }
        Ok(())
    }

    /// After an outage the cluster may be a new one, or the other half of a split.
    pub(super) async fn restore_schemas(&self, link: &Link) -> Result<()> {
        let schemas: Vec<_> =
            self.shared().serializer.known_schemas().iter().map(|schema| to_wire(schema)).collect();
        if !schemas.is_empty() {
            let request = SendAllSchemas { schemas: &schemas }.encode()?;
            link.connection.call(request).await.map_err(|(cause, _)| cause)?;
        }
        Ok(())
    }
}

fn to_wire(schema: &Schema) -> types::Schema {
    let fields = schema
        .fields()
        .map(|(name, kind)| types::FieldDescriptor { field_name: name.to_owned(), kind });
    types::Schema { type_name: schema.type_name().to_owned(), fields: fields.collect() }
}
