//! The members' addresses outside Kubernetes, from the services that lead to one pod each.

use std::collections::{BTreeMap, HashMap};

use futures_util::{StreamExt, TryStreamExt, stream};

use super::api::Api;
use super::backends::{self, Backend};
use super::objects::{Node, Pod, Port, Service};
use super::{Kubernetes, Target};
use crate::discovery::DiscoveredMember;
use crate::error::{Error, ErrorKind, Result};
use crate::network::Address;

const MAX_CONCURRENT_REQUESTS: usize = 8;

/// A member's public address, or why it has none.
type Exposure = Result<Address, String>;

/// The name of a service that leads to one pod, and an address of that pod.
type OwnService<'a> = (&'a str, &'a Backend);

/// A member without a public address is left out, so that a new pod whose load balancer is not up
/// yet does not hide the others.
pub(super) async fn find(
    api: &Api,
    settings: &Kubernetes,
    members: &[Address],
) -> Result<Vec<DiscoveredMember>> {
    let target = Target::Services(settings.service_per_pod_label.clone());
    let backends = backends::find(api, &target).await?;
    let services = own_services(&backends);
    let lookups: Vec<_> = (members.iter())
        .map(|member| services.get(&*member.host).map(Vec::as_slice).unwrap_or_default())
        .map(|services| first_exposure(api, settings, services))
        .collect();
    let exposures: Vec<_> =
        stream::iter(lookups).buffered(MAX_CONCURRENT_REQUESTS).try_collect().await?;

    let (mut found, mut fault) = (Vec::new(), None);
    for (member, exposure) in members.iter().zip(exposures) {
        match exposure {
            Ok(public) => found.push(
                DiscoveredMember::new(member.to_string()).with_public_address(public.to_string()),
            ),
            Err(why) => fault = Some(format!("the member {member} has no public address: {why}")),
        }
    }
    match fault {
        Some(fault) if found.is_empty() => return Err(Error::new(ErrorKind::Connection, fault)),
        Some(cause) => {
            tracing::warn!(%cause, count = members.len() - found.len(), "left out members");
        }
        None => {}
    }
    Ok(found)
}

/// By the pod's IP address. A service with the pod's name comes first.
fn own_services(backends: &[Backend]) -> HashMap<&str, Vec<OwnService<'_>>> {
    let mut by_service = BTreeMap::<_, Vec<_>>::new();
    for backend in backends {
        if let Some(service) = backend.service.as_deref() {
            by_service.entry(service).or_default().push(backend);
        }
    }
    by_service.retain(|_, all| all.iter().all(|one| one.pod.is_some() && one.pod == all[0].pod));
    let mut by_ip = HashMap::<_, Vec<_>>::new();
    for (service, backends) in by_service {
        for backend in backends {
            let services = by_ip.entry(&*backend.ip).or_default();
            let place = if backend.pod.as_deref() == Some(service) { 0 } else { services.len() };
            services.insert(place, (service, backend));
        }
    }
    by_ip
}

async fn first_exposure(
    api: &Api,
    settings: &Kubernetes,
    services: &[OwnService<'_>],
) -> Result<Exposure> {
    let mut first_fault = None;
    for &(name, backend) in services {
        let Some(service) = api.get::<Service>(name).await? else { continue };
        let port = Port::of_service(&service.spec.ports);
        let (host, port) = match &*service.spec.r#type {
            "LoadBalancer" => (ingress(&service), port.and_then(|port| port.port)),
            "NodePort" => {
                (node_host(api, settings, backend).await?, port.and_then(|port| port.node_port))
            }
            _ => continue,
        };
        let fault = match (host, port) {
            (Ok(host), Some(port)) => return Ok(Ok(Address { host, port })),
            (Ok(_), None) => "needs a single port, or one named hazelcast".to_owned(),
            (Err(fault), _) => fault,
        };
        first_fault.get_or_insert(format!("its service {name} {fault}"));
    }
    let none = || "no LoadBalancer or NodePort service leads to its pod alone".to_owned();
    Ok(Err(first_fault.unwrap_or_else(none)))
}

fn ingress(service: &Service) -> Result<String, String> {
    let host = || {
        let ingress = service.status.as_ref()?.load_balancer.as_ref()?.ingress.as_ref()?.first()?;
        ingress.ip.clone().or_else(|| ingress.hostname.clone())
    };
    host().ok_or_else(|| "has no load balancer yet".to_owned())
}

async fn node_host(
    api: &Api,
    settings: &Kubernetes,
    backend: &Backend,
) -> Result<Result<String, String>> {
    let name = match (&backend.node, &backend.pod) {
        (None, Some(pod)) => api.get::<Pod>(pod).await?.and_then(|pod| pod.spec.node_name),
        (node, _) => node.clone(),
    };
    let Some(name) = name else { return Ok(Err("leads to a pod without a node".to_owned())) };
    if settings.use_node_names {
        return Ok(Ok(name));
    }
    let addresses = api.get::<Node>(&name).await?.and_then(|node| node.status.addresses);
    let external = addresses.into_iter().flatten().find(|address| address.r#type == "ExternalIP");
    let fault = || format!("is on the node {name}, which has no ExternalIP");
    Ok(external.map(|external| external.address).ok_or_else(fault))
}
