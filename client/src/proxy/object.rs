//! What every handle has: its cluster, its name and its service.

use std::sync::Arc;

use crate::cluster::telemetry::Subject;
use crate::cluster::{Call, Cluster, ObjectId, Target};
use crate::error::Error;

#[derive(Clone)]
pub(crate) struct Object {
    pub(crate) cluster: Cluster,
    pub(crate) name: Arc<str>,
    pub(crate) service: &'static str,
}

impl<'a> From<&'a Object> for Subject<'a> {
    fn from(object: &'a Object) -> Self {
        Self { cluster: Some(&object.cluster), structure: Some(Arc::clone(&object.name)) }
    }
}

impl Object {
    /// Creates the object in the cluster, unless it exists.
    pub(crate) fn create(cluster: &Cluster, service: &'static str, name: &str) -> Call<Self> {
        if let Err(error) = Self::check_name(name) {
            return Call::failed(error);
        }
        let (cluster, name) = (cluster.clone(), name.to_owned());
        Call::composite(async move {
            let ObjectId { service, name } = cluster.open_object(service, &name).await?;
            Ok(Self { cluster, name, service })
        })
    }

    pub(crate) fn check_name(name: &str) -> Result<(), Error> {
        if name.is_empty() {
            return Err(Error::invalid_argument("a structure's name must not be empty"));
        }
        Ok(())
    }

    pub(crate) fn destroy(&self) -> Call<()> {
        let Self { cluster, name, service } = self.clone();
        Call::composite(async move { cluster.destroy_object(service, &name).await })
    }

    pub(crate) fn id(&self) -> ObjectId {
        ObjectId { service: self.service, name: Arc::clone(&self.name) }
    }

    /// The name without its partition key.
    pub(crate) fn base_name(&self) -> &str {
        self.name.split_once('@').map_or(&self.name, |(base, _)| base)
    }

    pub(crate) fn partition_key(&self) -> &str {
        self.name.split_once('@').map_or(&self.name, |(_, key)| key)
    }

    /// The partition of a structure that lives in one.
    pub(crate) fn partition_target(&self) -> Target {
        // A name that is too long to serialize fails its request as well.
        let key = self.cluster.serialize(self.partition_key());
        key.map_or(Target::Any, |key| Target::Key(key.data().partition_hash()))
    }

    /// A copy for background work, which does not keep the client open.
    pub(crate) fn detached(&self) -> Self {
        Self { cluster: self.cluster.detached(), ..self.clone() }
    }
}
