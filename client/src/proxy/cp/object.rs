//! What every CP handle has: a place in a group.

use std::sync::Arc;

use super::Cp;
use super::name::Name;
use crate::cluster::{Call, Cluster};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::cp_group::{CreateCpGroup, DestroyCpObject};
use crate::protocol::codec::types::RaftGroupId;
use crate::proxy::object::Object;

#[derive(Clone)]
pub(super) struct CpObject {
    pub(super) object: Object,
    pub(super) site: Arc<Site>,
}

/// Where a structure is. Background work may hold this, as it does not keep the client open.
pub(super) struct Site {
    pub(super) cluster: Cluster,
    pub(super) group: RaftGroupId,
    pub(super) name: String,
}

/// Tells a group from an earlier one of its name.
pub(super) type GroupKey = (String, i64, i64);

impl Site {
    pub(super) fn group_key(&self) -> GroupKey {
        (self.group.name.clone(), self.group.seed, self.group.id)
    }
}

impl CpObject {
    /// Finds the structure's group, which is created if it does not exist.
    pub(super) fn open(cp: &Cp, service: &'static str, given: &str) -> Call<Self> {
        Call::unless_failed(|| {
            let (name, cluster) = (Name::parse(given)?, cp.cluster.detached());
            let created = cp.cluster.invoke(&CreateCpGroup { proxy_name: name.qualified });
            let object = Object { cluster: cp.cluster.clone(), name: given.into(), service };
            let name = name.local.to_owned();
            Ok(Call::composite(async move {
                let group = created.await.map_err(name_the_editions)?.group_id;
                Ok(Self { object, site: Arc::new(Site { cluster, group, name }) })
            }))
        })
    }

    pub(super) fn destroy(&self) -> Call<()> {
        self.object
            .cluster
            .send(&DestroyCpObject {
                group_id: &self.site.group,
                service_name: self.object.service,
                object_name: &self.site.name,
            })
            .into()
    }
}

fn name_the_editions(error: Error) -> Error {
    match error.kind() {
        ErrorKind::Unsupported => {
            error.context("the CP subsystem needs Hazelcast Enterprise or a 5.4 member")
        }
        _ => error,
    }
}

/// `value` as a member's `int`, if it is no less than `least`.
pub(super) fn in_range(what: &str, value: usize, least: i32) -> Result<i32> {
    i32::try_from(value).ok().filter(|&value| value >= least).ok_or_else(|| {
        let most = i32::MAX;
        Error::invalid_argument(format_args!("{what} must be from {least} to {most}, not {value}"))
    })
}

/// The methods and traits of every CP handle, which must have a field `cp: CpObject`.
macro_rules! cp_handle {
    ($name:ident $(<$($parameter:ident),+>)?) => {
        $crate::proxy::object::handle!($name $(<$($parameter),+>)?);

        #[hazelcast_derive::blocking_api]
        impl $(<$($parameter),+>)? $name $(<$($parameter),+>)? {
            /// The name of the CP group that holds the structure.
            pub fn group(&self) -> &str {
                &self.cp.site.group.name
            }

            /// Deletes the structure for good: its name cannot be used again in its group, and
            /// calls on it fail with [`Destroyed`](crate::ErrorKind::Destroyed).
            pub fn destroy(&self) -> Call<()> {
                self.cp.destroy()
            }

            fn object(&self) -> &$crate::proxy::object::Object {
                &self.cp.object
            }
        }
    };
}
pub(super) use cp_handle;
