//! The fields of Kubernetes objects that discovery reads. An empty list may be absent or null.

use serde::Deserialize;

use super::api::Resource;

/// The name that marks the members' port or container among several.
pub(super) const HAZELCAST: &str = "hazelcast";

macro_rules! objects {
    ($($name:ident $(<$item:ident>)? { $($(#[$attribute:meta])* $field:ident: $type:ty),* $(,)? })*) => {$(
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        pub(super) struct $name $(<$item>)? {
            $($(#[$attribute])* pub(super) $field: $type,)*
        }
    )*};
}

objects! {
    Status { message: String }
    List<T> { metadata: ListMetadata, items: Option<Vec<T>> }
    ListMetadata { r#continue: Option<String> }
    Metadata { name: String, labels: Option<Labels>, deletion_timestamp: Option<String> }
    Labels { #[serde(rename = "kubernetes.io/service-name")] service_name: Option<String> }
    Reference { name: Option<String> }
    Port {
        name: Option<String>,
        #[serde(alias = "containerPort")] port: Option<u16>,
        node_port: Option<u16>,
    }

    EndpointSlice { metadata: Metadata, endpoints: Option<Vec<Endpoint>>, ports: Option<Vec<Port>> }
    Endpoint {
        addresses: Vec<String>,
        conditions: Option<EndpointConditions>,
        target_ref: Option<Reference>,
        node_name: Option<String>,
    }
    EndpointConditions { ready: Option<bool> }

    Endpoints { metadata: Metadata, subsets: Option<Vec<Subset>> }
    Subset {
        addresses: Option<Vec<EndpointAddress>>,
        not_ready_addresses: Option<Vec<EndpointAddress>>,
        ports: Option<Vec<Port>>,
    }
    EndpointAddress { ip: String, target_ref: Option<Reference>, node_name: Option<String> }

    Pod { metadata: Metadata, spec: PodSpec, status: PodStatus }
    PodSpec { containers: Vec<Container>, node_name: Option<String> }
    Container { name: String, ports: Option<Vec<Port>> }
    PodStatus {
        #[serde(rename = "podIP")] pod_ip: Option<String>,
        conditions: Option<Vec<PodCondition>>,
    }
    PodCondition { r#type: String, status: String }

    Service { spec: ServiceSpec, status: Option<ServiceStatus> }
    ServiceSpec { r#type: String, ports: Option<Vec<Port>> }
    ServiceStatus { load_balancer: Option<LoadBalancer> }
    LoadBalancer { ingress: Option<Vec<Ingress>> }
    Ingress { ip: Option<String>, hostname: Option<String> }

    Node { status: NodeStatus }
    NodeStatus { addresses: Option<Vec<NodeAddress>> }
    NodeAddress { r#type: String, address: String }
}

impl Resource for EndpointSlice {
    const PLURAL: &str = "endpointslices";
    const GROUP: &str = "discovery.k8s.io";
}

impl Resource for Endpoints {
    const PLURAL: &str = "endpoints";
}

impl Resource for Pod {
    const PLURAL: &str = "pods";
}

impl Resource for Service {
    const PLURAL: &str = "services";
}

impl Resource for Node {
    const PLURAL: &str = "nodes";
    const IS_NAMESPACED: bool = false;
}

impl Port {
    pub(super) fn is_hazelcast(&self) -> bool {
        self.name.as_deref() == Some(HAZELCAST)
    }

    /// Of a service's ports, the only one or the one named `hazelcast`.
    pub(super) fn of_service(ports: &Option<Vec<Self>>) -> Option<&Self> {
        match ports.as_deref()? {
            [only] => Some(only),
            several => several.iter().find(|port| port.is_hazelcast()),
        }
    }
}
