//! What every CP handle has: its CP group, and its name in that group.

use std::sync::Arc;

use super::Cp;
use super::name::Name;
use crate::cluster::{Call, Cluster};
use crate::error::{Error, ErrorKind};
use crate::protocol::codec::cp_group::{CreateCpGroup, DestroyCpObject};
use crate::protocol::codec::types::RaftGroupId;
use crate::proxy::object::Object;

#[derive(Clone)]
pub(crate) struct CpObject {
    pub(crate) object: Object,
    pub(crate) object_id: Arc<CpObjectId>,
}

/// The address of a CP structure. Background work may hold this, as it does not keep the client open.
pub(crate) struct CpObjectId {
    pub(crate) cluster: Cluster,
    pub(crate) group: RaftGroupId,
    pub(crate) name: String,
}

/// Tells a group from an earlier one of its name.
pub(super) type GroupKey = (String, i64, i64);

impl CpObjectId {
    pub(super) fn group_key(&self) -> GroupKey {
        (self.group.name.clone(), self.group.seed, self.group.id)
    }
}

impl CpObject {
    /// Finds the structure's group, which is created if it does not exist.
    pub(crate) fn open(cp: &Cp, service: &'static str, given: &str) -> Call<Self> {
        Call::unless_failed(|| {
            let (name, cluster) = (Name::parse(given)?, cp.cluster.detached());
            let created = cp.cluster.invoke(&CreateCpGroup { proxy_name: name.qualified });
            let object = Object { cluster: cp.cluster.clone(), name: given.into(), service };
            let name = name.local.to_owned();
            Ok(Call::composite(async move {
                let group = created.await.map_err(explain_unsupported)?.group_id;
                Ok(Self { object, object_id: Arc::new(CpObjectId { cluster, group, name }) })
            }))
        })
    }

    pub(crate) fn group_name(&self) -> &str {
        &self.object_id.group.name
    }

    pub(crate) fn destroy(&self) -> Call<()> {
        self.object
            .cluster
            .send(&DestroyCpObject {
                group_id: &self.object_id.group,
                service_name: self.object.service,
                object_name: &self.object_id.name,
            })
            .into()
    }
}

fn explain_unsupported(error: Error) -> Error {
    match error.kind() {
        ErrorKind::Unsupported => {
            error.context("the CP subsystem needs Hazelcast Enterprise or a 5.4 member")
        }
        _ => error,
    }
}
