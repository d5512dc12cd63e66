//! Where a file says that the members are.

use super::settings::{Setting, Settings};
use crate::config::ClientBuilder;
use crate::error::Result;
use crate::network::Address;

pub(super) const DISCOVERY_PROPERTY: &str = "hazelcast.discovery.enabled";
pub(super) const CLOUD_PROPERTY: &str = "hazelcast.client.cloud.discovery.token";

pub(super) fn apply(mut builder: ClientBuilder, settings: &mut Settings) -> Result<ClientBuilder> {
    let mut addresses = Vec::new();
    for member in settings.take_list("network.cluster-members") {
        addresses.push(checked(&member, member.text()?)?);
    }
    let mut unsupported = Vec::new();
    for plugin in ["aws", "azure", "eureka", "gcp", "kubernetes", "hazelcast-cloud"] {
        let section = format!("network.{plugin}");
        match settings.take(&format!("{section}.enabled")) {
            Some(enabled) if !enabled.flag()? => {}
            Some(enabled) => match service_address(settings, &section)? {
                Some(address) => addresses.push(address),
                None => unsupported.push(enabled),
            },
            // Off in Java's parser, but on by its XSD.
            None if addresses.is_empty() => unsupported.extend(settings.take_section(&section)),
            None => continue,
        }
        settings.take_section(&section);
    }
    for strategy in settings.take_section("network.discovery-strategies") {
        if strategy.path.ends_with(".enabled") && strategy.flag()? {
            unsupported.push(strategy);
        }
    }
    unsupported.extend(settings.take(&format!("properties.{CLOUD_PROPERTY}")));
    // Java uses these two only if nothing else is set.
    for fallback in ["network.auto-detection.enabled", &format!("properties.{DISCOVERY_PROPERTY}")]
    {
        unsupported.extend(settings.take_if_on(fallback)?.filter(|_| addresses.is_empty()));
    }

    match unsupported.first() {
        Some(setting) if builder.addresses.is_empty() => {
            return Err(setting.error(
                "asks for discovery that this client lacks; turn it off and list \
                 network.cluster-members, or call address() before config_file()",
            ));
        }
        None if !addresses.is_empty() => {
            (builder.addresses, builder.addresses_from_file) =
                (addresses.into_iter().map(Ok).collect(), true);
        }
        _ => {}
    }
    Ok(builder)
}

/// A headless Kubernetes service's name resolves to its members, and every address of a name is tried.
fn service_address(settings: &mut Settings, section: &str) -> Result<Option<Vec<Address>>> {
    let Some(name) = settings.take(&format!("{section}.service-dns")) else { return Ok(None) };
    let port = settings.take(&format!("{section}.service-port"));
    let port = match port.map(|port| port.number(0..=u16::MAX)).transpose()? {
        None | Some(0) => 5701,
        Some(port) => port,
    };
    checked(&name, &format!("{}:{port}", name.text()?)).map(Some)
}

fn checked(setting: &Setting, address: &str) -> Result<Vec<Address>> {
    Address::parse(address).map_err(|_| setting.error("must be host, host:port or [ipv6]:port"))
}
