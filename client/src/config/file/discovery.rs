//! Where a file says that the members are.

#[cfg(feature = "kubernetes")]
use super::kubernetes::kubernetes;
use super::settings::{Kind, Setting, Settings};
use super::source::Variables;
use super::tree::Origin;
use crate::cluster::AnyDiscovery;
use crate::config::ClientBuilder;
use crate::error::Result;
use crate::network::Address;

pub(super) const DISCOVERY_PROPERTY: &str = "hazelcast.discovery.enabled";
pub(super) const CLOUD_PROPERTY: &str = "hazelcast.client.cloud.discovery.token";
const CLOUD_URL: &str = "properties.hazelcast.client.cloud.url";
const CLOUD: &str = "network.hazelcast-cloud";
pub(super) const KUBERNETES: &str = "network.kubernetes";
/// Java's system properties, which win over the section's keys.
pub(super) const KUBERNETES_OVERRIDES: &str = "hazelcast.kubernetes";

/// The keys of the `kubernetes` section.
pub(super) const PLUGIN_KEYS: &str = "\
    enabled service-dns service-dns-timeout service-port service-name service-label-name \
    service-label-value pod-label-name pod-label-value namespace resolve-not-ready-addresses \
    use-public-ip expose-externally service-per-pod-label-name service-per-pod-label-value \
    use-node-name-as-external-address kubernetes-master kubernetes-api-retries api-token \
    ca-certificate connection-timeout-seconds";

/// A way to find members that the file asks for, with the setting that does.
enum Request {
    Kubernetes(Setting),
    Cloud(Setting),
    /// A section without `enabled` is off in Java's parser, but on by its XSD.
    Unclear(Setting, String),
    Unsupported(Setting),
}

/// Adds the variables that stand for Java's system properties. None of them turns discovery on.
pub(super) fn add_variables(settings: &mut Settings, variables: &Variables) -> Result<()> {
    let overrides =
        PLUGIN_KEYS.split_whitespace().map(|key| format!("{KUBERNETES_OVERRIDES}.{key}"));
    for path in overrides.chain([CLOUD_URL.to_owned()]) {
        let value = variables.get(path.trim_start_matches("properties.")).map(str::trim);
        if let (None, Some(value)) = (settings.get(&path), value.filter(|it| !it.is_empty())) {
            let (origin, text) = (Origin::new("the environment"), Ok(value.to_owned()));
            settings.add(Setting { path, origin, text, kind: Kind::Single })?;
        }
    }
    Ok(())
}

pub(super) fn apply(mut builder: ClientBuilder, settings: &mut Settings) -> Result<ClientBuilder> {
    let mut addresses = Vec::new();
    for member in settings.take_list("network.cluster-members") {
        addresses.push(checked(&member, member.text()?)?);
    }
    let is_replaced = !builder.addresses.is_empty()
        || builder.options.discovery.is_some() && !builder.discovery_from_file;
    if is_replaced {
        settings.take_section(KUBERNETES_OVERRIDES);
    }
    let requests = requests(settings, &mut addresses)?;
    if requests.is_empty() {
        if !addresses.is_empty() {
            builder.forget_members_from_file();
            (builder.addresses, builder.addresses_from_file) =
                (addresses.into_iter().map(Ok).collect(), true);
        }
    } else if is_replaced {
        settings.take_section(KUBERNETES);
        settings.take_section(CLOUD);
    } else {
        builder.options.discovery = discovery(&requests, !addresses.is_empty(), settings)?;
        builder.discovery_from_file = true;
    }
    settings.take_section(KUBERNETES_OVERRIDES);
    Ok(builder)
}

/// Leaves the keys of Kubernetes and of the Cloud, if they are asked for.
fn requests(settings: &mut Settings, addresses: &mut Vec<Vec<Address>>) -> Result<Vec<Request>> {
    let mut requests = Vec::new();
    for plugin in ["aws", "azure", "eureka", "gcp", "kubernetes", "hazelcast-cloud"] {
        let section = format!("network.{plugin}");
        match settings.take(&format!("{section}.enabled")) {
            Some(enabled) if !enabled.flag()? => {}
            Some(enabled) => match (service_address(settings, &section)?, &*section) {
                (Some(address), _) => addresses.push(address),
                (None, KUBERNETES) => {
                    requests.push(Request::Kubernetes(enabled));
                    continue;
                }
                (None, CLOUD) => {
                    requests.push(Request::Cloud(enabled));
                    continue;
                }
                (None, _) => requests.push(Request::Unsupported(enabled)),
            },
            None if addresses.is_empty() => {
                let first = settings.take_section(&section).into_iter().next();
                requests.extend(first.map(|first| Request::Unclear(first, section.clone())));
            }
            None => continue,
        }
        settings.take_section(&section);
    }
    for strategy in settings.take_section("network.discovery-strategies") {
        if strategy.path.ends_with(".enabled") && strategy.flag()? {
            requests.push(Request::Unsupported(strategy));
        }
    }
    requests.extend(settings.take(&format!("properties.{CLOUD_PROPERTY}")).map(Request::Cloud));
    // Java uses these two only if nothing else is set.
    for fallback in ["network.auto-detection.enabled", &format!("properties.{DISCOVERY_PROPERTY}")]
    {
        let is_alone = addresses.is_empty() && requests.is_empty();
        requests
            .extend(settings.take_if_on(fallback)?.filter(|_| is_alone).map(Request::Unsupported));
    }
    Ok(requests)
}

fn discovery(
    requests: &[Request],
    has_addresses: bool,
    settings: &mut Settings,
) -> Result<Option<AnyDiscovery>> {
    let mut chosen: Option<(&Setting, Build)> = None;
    for request in requests {
        let (setting, build): (_, Build) = match request {
            Request::Kubernetes(enabled) => (enabled, kubernetes),
            Request::Cloud(setting) => (setting, cloud),
            Request::Unclear(first, section) => {
                let fault = format_args!("{section}.enabled must be given, as true or false");
                return Err(first.origin.error(fault));
            }
            Request::Unsupported(setting) => {
                return Err(setting.error(
                    "asks for discovery that this client lacks; turn it off and list \
                     network.cluster-members, or call address() or discovery() before config_file()",
                ));
            }
        };
        // Java refuses these too.
        let other = chosen.map(|(other, _)| &*other.path);
        if let Some(other) = other.or(has_addresses.then_some("network.cluster-members")) {
            return Err(setting.error(format_args!("cannot go with {other}")));
        }
        chosen = Some((setting, build));
    }
    chosen.map(|(setting, build)| build(setting, settings)).transpose()
}

type Build = fn(&Setting, &mut Settings) -> Result<AnyDiscovery>;

#[cfg(not(feature = "kubernetes"))]
fn kubernetes(enabled: &Setting, _: &mut Settings) -> Result<AnyDiscovery> {
    Err(enabled
        .error("asks for discovery that needs the kubernetes feature of the hazelcast crate"))
}

#[cfg(not(feature = "hazelcast-cloud"))]
fn cloud(setting: &Setting, _: &mut Settings) -> Result<AnyDiscovery> {
    Err(setting
        .error("asks for discovery that needs the hazelcast-cloud feature of the hazelcast crate"))
}

/// `setting` is the section's `enabled`, or the property with the token.
#[cfg(feature = "hazelcast-cloud")]
fn cloud(setting: &Setting, settings: &mut Settings) -> Result<AnyDiscovery> {
    let token = match setting.path.starts_with(CLOUD) {
        true => (settings.take(&format!("{CLOUD}.discovery-token")))
            .ok_or_else(|| setting.error("needs a discovery-token"))?,
        false => setting.clone(),
    };
    let mut cloud = crate::discovery::HazelcastCloud::new(token.text()?);
    cloud.checked().map_err(|cause| token.refused(&cause))?;
    if let Some(url) = settings.take(CLOUD_URL) {
        cloud = cloud.api_server(url.text()?);
        cloud.checked().map_err(|cause| url.refused(&cause))?;
    }
    Ok(AnyDiscovery::new(cloud))
}

#[cfg(any(feature = "hazelcast-cloud", feature = "kubernetes"))]
impl Setting {
    /// The fault that a discovery found in this setting's value.
    pub(super) fn refused(&self, cause: &crate::Error) -> crate::Error {
        self.error(format_args!("is not valid for {cause}"))
    }
}

/// A headless Kubernetes service's name resolves to its members, and every address of a name is tried.
fn service_address(settings: &mut Settings, section: &str) -> Result<Option<Vec<Address>>> {
    let variable = settings.get(&format!("{KUBERNETES_OVERRIDES}.service-dns")).cloned();
    let name = settings.take(&format!("{section}.service-dns"));
    let Some(name) = name.or(variable.filter(|_| section == KUBERNETES)) else { return Ok(None) };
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
