//! A member of the cluster, and the addresses at which to look for it.

use uuid::Uuid;

use super::{Cluster, Options};
use crate::network::Address;
use crate::protocol::codec::types::{self, MemberInfo};

/// The id of the client protocol among a member's endpoints.
const CLIENT_ENDPOINT: i32 = 1;

/// A member of the cluster.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    id: Uuid,
    address: String,
    is_lite: bool,
    version: String,
    attributes: Vec<(String, String)>,
}

impl Member {
    pub(crate) fn new(info: &MemberInfo) -> Self {
        let types::MemberVersion { major, minor, patch } = info.version;
        Self {
            id: info.uuid,
            address: to_address(&info.address)
                .map_or_else(|| info.address.host.clone(), |at| at.to_string()),
            is_lite: info.lite_member,
            version: format!("{major}.{minor}.{patch}"),
            attributes: info.attributes.clone(),
        }
    }

    /// Its id, which is new after each restart.
    pub fn id(&self) -> Uuid {
        self.id
    }

    /// The `host:port` that it advertises to clients.
    pub fn address(&self) -> &str {
        &self.address
    }

    /// Whether it holds no data.
    pub fn is_lite(&self) -> bool {
        self.is_lite
    }

    /// Its Hazelcast release, such as `5.7.0`.
    pub fn version(&self) -> &str {
        &self.version
    }

    /// The `member-attributes` of its configuration.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }
}

/// The addresses to try for a member, in order.
pub(super) fn addresses_of(member: &MemberInfo, cluster: &Cluster) -> Vec<Address> {
    let options = cluster.options();
    if let Some(own) = to_address(&member.address)
        && let Some(public) = cluster.shared().discovered.public_address(&own)
    {
        return translate(&own, &public, options);
    }
    let endpoints = member.address_map.iter().flatten();
    let mut public = endpoints
        .filter(|(endpoint, _)| {
            endpoint.r#type == CLIENT_ENDPOINT && endpoint.identifier.as_deref() == Some("public")
        })
        .map(|(_, address)| address);
    let advertised = match (options.public_addresses, public.next()) {
        (Some(true), Some(public)) => vec![public],
        (None, Some(public)) if *public != member.address => vec![&member.address, public],
        _ => vec![&member.address],
    };
    advertised
        .into_iter()
        .filter_map(to_address)
        .flat_map(|address| translate(&address, &address, options))
        .collect()
}

/// What `map_address` makes of `advertised`, or else `default`.
pub(super) fn translate(
    advertised: &Address,
    default: &Address,
    options: &Options,
) -> Vec<Address> {
    let Some(mapped) =
        options.address_mapping.as_ref().and_then(|mapping| mapping.0(&advertised.to_string()))
    else {
        return vec![default.clone()];
    };
    Address::parse(&mapped).unwrap_or_else(|error| {
        tracing::warn!(%advertised, %error, "ignored a result of map_address");
        vec![default.clone()]
    })
}

pub(super) fn to_address(address: &types::Address) -> Option<Address> {
    Some(Address { host: address.host.clone(), port: address.port.try_into().ok()? })
}
