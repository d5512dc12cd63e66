//! The addresses of pods, from EndpointSlices, from the older Endpoints, or from the pods themselves.

use super::Target;
use super::api::Api;
use super::objects::{EndpointSlice, Endpoints, HAZELCAST, Pod, Port};
use crate::error::{Error, ErrorKind, Result};

/// An address of a pod, and the service that leads to it.
pub(super) struct Backend {
    pub(super) ip: String,
    pub(super) port: Option<u16>,
    pub(super) is_ready: bool,
    pub(super) service: Option<String>,
    pub(super) pod: Option<String>,
    pub(super) node: Option<String>,
}

pub(super) async fn find(api: &Api, target: &Target) -> Result<Vec<Backend>> {
    let selector = match target {
        Target::Service(name) => Some(format!("kubernetes.io/service-name={name}")),
        Target::Services(selector) => selector.clone(),
        Target::Pods(selector) => {
            let pods = api.list(selector.as_deref()).await?.ok_or_else(no_api)?;
            return Ok(pods.into_iter().filter_map(of_pod).collect());
        }
    };
    // Older clusters have no EndpointSlices, and older roles do not allow them.
    let refusal = match api.list(selector.as_deref()).await {
        Ok(Some(slices)) => return Ok(slices.into_iter().flat_map(of_slice).collect()),
        Ok(None) => None,
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Some(error),
        Err(error) => return Err(error),
    };
    let endpoints = match target {
        Target::Service(name) => api.get(name).await.map(Vec::from_iter),
        _ => api.list(selector.as_deref()).await.and_then(|list| list.ok_or_else(no_api)),
    };
    match (endpoints, refusal) {
        (Ok(endpoints), _) => Ok(endpoints.into_iter().flat_map(of_endpoints).collect()),
        (Err(error), Some(refusal)) if error.kind() == ErrorKind::PermissionDenied => Err(refusal),
        (Err(error), _) => Err(error),
    }
}

fn no_api() -> Error {
    Error::protocol("the server answered 404 Not Found, so it may not be a Kubernetes API server")
}

fn of_slice(slice: EndpointSlice) -> impl Iterator<Item = Backend> {
    let port = Port::of_service(&slice.ports).and_then(|port| port.port);
    let service = slice.metadata.labels.and_then(|labels| labels.service_name);
    slice.endpoints.into_iter().flatten().filter_map(move |endpoint| {
        Some(Backend {
            // Kubernetes gives no meaning to further addresses.
            ip: endpoint.addresses.into_iter().next()?,
            port,
            // Kubernetes has an unknown state count as ready.
            is_ready: endpoint.conditions.and_then(|conditions| conditions.ready).unwrap_or(true),
            service: service.clone(),
            pod: endpoint.target_ref.and_then(|pod| pod.name),
            node: endpoint.node_name,
        })
    })
}

fn of_endpoints(endpoints: Endpoints) -> Vec<Backend> {
    let mut backends = Vec::new();
    for subset in endpoints.subsets.into_iter().flatten() {
        let port = Port::of_service(&subset.ports).and_then(|port| port.port);
        for (addresses, is_ready) in [(subset.addresses, true), (subset.not_ready_addresses, false)]
        {
            backends.extend(addresses.into_iter().flatten().map(|address| Backend {
                ip: address.ip,
                port,
                is_ready,
                service: Some(endpoints.metadata.name.clone()),
                pod: address.target_ref.and_then(|pod| pod.name),
                node: address.node_name,
            }));
        }
    }
    backends
}

fn of_pod(Pod { metadata, spec, status }: Pod) -> Option<Backend> {
    let container = match &spec.containers[..] {
        [only] => Some(only),
        several => several.iter().find(|container| container.name == HAZELCAST),
    };
    let ports = container.and_then(|container| container.ports.as_deref()).unwrap_or_default();
    let mut conditions = status.conditions.iter().flatten();
    Some(Backend {
        ip: status.pod_ip.filter(|ip| !ip.is_empty())?,
        port: ports
            .iter()
            .find(|port| port.is_hazelcast())
            .or(ports.first())
            .and_then(|it| it.port),
        is_ready: metadata.deletion_timestamp.is_none()
            && conditions
                .any(|condition| condition.r#type == "Ready" && condition.status == "True"),
        service: None,
        pod: Some(metadata.name),
        node: spec.node_name,
    })
}
