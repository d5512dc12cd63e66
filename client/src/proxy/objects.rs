//! The list of a cluster's structures, and changes to it.

use uuid::Uuid;

use super::SubscribeCall;
use crate::cluster::{Call, Cluster, Incoming};
use crate::error::Result;
use crate::protocol::codec::client::{self, AddDistributedObjectListenerEvent as Wire};
use crate::protocol::{Event, Message, Request, Response};

/// A distributed structure in the cluster.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ObjectInfo {
    name: String,
    service_name: String,
}

impl ObjectInfo {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The members' name for its kind, such as `hz:impl:mapService`.
    pub fn service_name(&self) -> &str {
        &self.service_name
    }
}

/// What happened to a structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ObjectEventKind {
    /// It was created.
    Created,
    /// It was destroyed.
    Destroyed,
}

/// A structure was created or destroyed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ObjectEvent {
    kind: ObjectEventKind,
    object: ObjectInfo,
    source: Uuid,
}

impl ObjectEvent {
    /// What happened.
    pub fn kind(&self) -> ObjectEventKind {
        self.kind
    }

    /// To which structure.
    pub fn object(&self) -> &ObjectInfo {
        &self.object
    }

    /// The id of the client or member that did it.
    pub fn source_id(&self) -> Uuid {
        self.source
    }

    fn decode(message: &Message, _: Incoming<'_>) -> Result<Option<Self>> {
        let Some(Wire::DistributedObject { name, service_name, event_type, source }) =
            Wire::decode(message)?
        else {
            return Ok(None);
        };
        let kind = match event_type.as_str() {
            "CREATED" => ObjectEventKind::Created,
            "DESTROYED" => ObjectEventKind::Destroyed,
            _ => return Ok(None),
        };
        Ok(Some(Self { kind, object: ObjectInfo { name, service_name }, source }))
    }
}

pub(crate) fn list(cluster: &Cluster) -> Call<Vec<ObjectInfo>> {
    cluster
        .invoke(&client::GetDistributedObjects)
        .repeatable(true)
        .and_then(|found| {
            let infos = found.response.into_iter();
            Ok(infos
                .map(|info| ObjectInfo { name: info.name, service_name: info.service_name })
                .collect())
        })
        .into()
}

pub(crate) fn subscribe(cluster: Cluster) -> SubscribeCall<ObjectEvent> {
    SubscribeCall::new(move |buffering| {
        let listener = cluster.outgoing().listener(
            |local_only| client::AddDistributedObjectListener { local_only }.encode(),
            |reply| Ok(client::AddDistributedObjectListenerResponse::decode(reply)?.response),
            |cluster, registration_id| {
                cluster.send(&client::RemoveDistributedObjectListener { registration_id })
            },
        );
        cluster.subscribe(listener, buffering, ObjectEvent::decode)
    })
}
