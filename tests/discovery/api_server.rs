//! A stand-in for the Kubernetes API server: HTTPS, a bearer token, RBAC, label selectors and pages.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard};

use hazelcast::discovery::Kubernetes;
use hazelcast_testkit::Authority;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::http::{Request, Server, reply};
use crate::{TOKEN, outside, split};

pub(crate) const NAMESPACE: &str = "cache";

#[derive(Default)]
pub(crate) struct State {
    /// By resource, such as `pods`. A resource that is absent gives 404.
    pub(crate) objects: BTreeMap<&'static str, Vec<Value>>,
    pub(crate) forbidden: Vec<&'static str>,
    pub(crate) token: String,
}

pub(crate) struct ApiServer {
    pub(crate) http: Server,
    /// The files that a pod has mounted.
    pub(crate) account: TempDir,
    pub(crate) ca: String,
    state: Arc<Mutex<State>>,
}

impl ApiServer {
    pub(crate) fn start() -> Self {
        let resources = ["endpointslices", "endpoints", "pods", "services", "nodes"];
        let objects = resources.map(|resource| (resource, Vec::new())).into();
        let state = Arc::new(Mutex::new(State { objects, ..State::default() }));
        let (authority, shared) = (Authority::new("kubernetes").unwrap(), Arc::clone(&state));
        let identity = authority.issue("127.0.0.1").unwrap();
        let http = Server::start(Some(&identity), move |it| shared.lock().unwrap().answer(it));
        let api =
            Self { http, account: TempDir::new().unwrap(), ca: authority.certificate(), state };
        api.mount("ca.crt", &api.ca);
        api.mount("namespace", NAMESPACE);
        api.rotate_token(TOKEN);
        api
    }

    /// With a headless service `hz` for both members of `OUTSIDE`, a load balancer for the first,
    /// and a node port for the second.
    pub(crate) fn exposing_outside() -> Self {
        let (api, [(first, balancer), (second, node)]) = (Self::start(), [0, 1].map(outside));
        let pods = [Pod::new("hz-0", &first), Pod::new("hz-1", &second)];
        api.add_service("hz", json!({}), &pods);
        api.add_load_balancer("hz-0", &pods[0], json!({"ip": "127.0.0.1"}), split(&balancer).1);
        api.add_node_port("hz-1", &pods[1], split(&node).1);
        api.add_node("node-hz-1", "127.0.0.1");
        api
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    pub(crate) fn mount(&self, name: &str, text: &str) {
        std::fs::write(self.account.path().join(name), text).unwrap();
    }

    pub(crate) fn rotate_token(&self, token: &str) {
        self.mount("token", &format!("{token}\n"));
        self.state().token = token.to_owned();
    }

    /// `kubernetes` as it would be in a pod of this cluster.
    pub(crate) fn in_pod(&self, kubernetes: Kubernetes) -> Kubernetes {
        kubernetes.api_server(&self.http.url).service_account(self.account.path())
    }

    /// The settings of a config file whose `kubernetes` section has `keys`, and names this server.
    pub(crate) fn settings(&self, keys: Value) -> Value {
        let mut section = json!({
            "enabled": true,
            "kubernetes-master": self.http.url,
            "namespace": NAMESPACE,
            "api-token": TOKEN,
            "ca-certificate": self.ca,
        });
        section.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
        json!({"network": {"kubernetes": section}})
    }

    /// The last part of each path that was asked for since the last call.
    pub(crate) fn take_paths(&self) -> Vec<String> {
        let last = |request: Request| request.url.path().rsplit('/').next().unwrap().to_owned();
        self.http.take_requests().into_iter().map(last).collect()
    }

    pub(crate) fn add(&self, resource: &str, object: Value) {
        self.state().objects.get_mut(resource).unwrap().push(object);
    }

    /// A headless service. As in Kubernetes, pods with other ports are in other slices and subsets.
    pub(crate) fn add_service(&self, name: &str, labels: Value, pods: &[Pod]) {
        self.add_typed_service(name, labels, pods, json!({"type": "ClusterIP"}), json!({}));
    }

    pub(crate) fn add_load_balancer(&self, name: &str, pod: &Pod, ingress: Value, port: u16) {
        let ports = json!([{"name": "metrics", "port": 1}, {"name": "hazelcast", "port": port}]);
        let spec = json!({"type": "LoadBalancer", "ports": ports});
        let status = json!({"loadBalancer": {"ingress": [ingress]}});
        self.add_typed_service(
            name,
            json!({"own": "yes"}),
            std::slice::from_ref(pod),
            spec,
            status,
        );
    }

    pub(crate) fn add_node_port(&self, name: &str, pod: &Pod, port: u16) {
        let spec = json!({"type": "NodePort", "ports": [{"port": 1, "nodePort": port}]});
        self.add_typed_service(name, json!({}), std::slice::from_ref(pod), spec, json!({}));
    }

    pub(crate) fn add_node(&self, name: &str, external: &str) {
        let addresses = json!([
            {"type": "InternalIP", "address": "127.3.0.1"},
            {"type": "ExternalIP", "address": external},
        ]);
        self.add("nodes", json!({"metadata": {"name": name}, "status": {"addresses": addresses}}));
    }

    fn add_typed_service(
        &self,
        name: &str,
        labels: Value,
        pods: &[Pod],
        spec: Value,
        status: Value,
    ) {
        let metadata = json!({"name": name, "labels": labels});
        self.add("services", json!({"metadata": metadata, "spec": spec, "status": status}));
        let mut subsets = Vec::new();
        for group in pods.chunk_by(|one, other| one.ports == other.ports) {
            let mut slice = metadata.clone();
            slice["name"] = json!(format!("{name}-{}", subsets.len()));
            slice["labels"]["kubernetes.io/service-name"] = json!(name);
            slice["ownerReferences"] = json!([{"kind": "Service", "name": name}]);
            let endpoints: Value = group.iter().map(Pod::endpoint).collect();
            let ports = &group[0].ports;
            self.add(
                "endpointslices",
                json!({"metadata": slice, "endpoints": endpoints, "ports": ports}),
            );
            let [ready, others] = [true, false].map(|ready| {
                group
                    .iter()
                    .filter(|pod| pod.is_ready == ready)
                    .map(Pod::endpoint)
                    .collect::<Value>()
            });
            subsets.push(json!({"addresses": ready, "notReadyAddresses": others, "ports": ports}));
        }
        self.add("endpoints", json!({"metadata": metadata, "subsets": subsets}));
    }
}

impl State {
    fn answer(&self, request: &Request) -> String {
        let status = |code, reason: &str, message: &str| {
            reply(code, &json!({"kind": "Status", "reason": reason, "message": message}))
        };
        if request.token.as_ref() != Some(&self.token) {
            return status(401, "Unauthorized", "Unauthorized");
        }
        let path: Vec<_> = request.url.path_segments().unwrap().collect();
        let (resource, name) = match &path[..] {
            ["apis", "discovery.k8s.io", "v1", "namespaces", NAMESPACE, "endpointslices"] => {
                ("endpointslices", None)
            }
            [
                "api",
                "v1",
                "namespaces",
                NAMESPACE,
                resource @ ("endpoints" | "pods" | "services"),
                name @ ..,
            ]
            | ["api", "v1", resource @ "nodes", name @ ..] => (*resource, name.first()),
            _ => ("", None),
        };
        if self.forbidden.contains(&resource) {
            return status(403, "Forbidden", "User \"system:serviceaccount:cache:app\" cannot");
        }
        let not_found = status(404, "NotFound", "not found");
        let Some(objects) = self.objects.get(resource) else { return not_found };
        if let Some(name) = name {
            let object = objects.iter().find(|object| object["metadata"]["name"] == *name);
            return object.map_or(not_found, |object| reply(200, object));
        }

        let selector = request.query("labelSelector").unwrap_or_default();
        let labels = selector.split_terminator(',').map(|label| label.split_once('='));
        let Some(labels) = labels.collect::<Option<Vec<_>>>() else {
            return status(400, "BadRequest", "unable to parse requirement");
        };
        let matches = |object: &&Value| {
            labels.iter().all(|(label, value)| object["metadata"]["labels"][label] == *value)
        };
        let all: Vec<_> = objects.iter().filter(matches).collect();
        // Its marks get lost unless the client encodes it.
        const CURSOR: &str = "a+b/&=";
        let start = request.query("continue");
        let start = start.map_or(0, |it| it.strip_prefix(CURSOR).unwrap().parse().unwrap());
        let limit = request.query("limit").map_or(all.len(), |limit| limit.parse().unwrap());
        let end = all.len().min(start + limit);
        let next = if end < all.len() { format!("{CURSOR}{end}") } else { String::new() };
        reply(200, &json!({"metadata": {"continue": next}, "items": all[start..end]}))
    }
}

#[derive(Clone)]
pub(crate) struct Pod {
    name: String,
    ip: String,
    pub(crate) ports: Value,
    pub(crate) is_ready: bool,
}

impl Pod {
    pub(crate) fn new(name: &str, address: &str) -> Self {
        let (ip, port) = split(address);
        let ip = ip.trim_matches(['[', ']']).to_owned();
        Self { name: name.to_owned(), ip, ports: json!([{"port": port}]), is_ready: true }
    }

    /// With the fields of a slice's endpoint, and those of a subset's address.
    fn endpoint(&self) -> Value {
        json!({
            "ip": self.ip,
            "addresses": [self.ip],
            "conditions": {"ready": self.is_ready},
            "targetRef": {"kind": "Pod", "name": self.name},
            "nodeName": format!("node-{}", self.name),
        })
    }

    /// The member's container comes after a sidecar.
    pub(crate) fn object(&self, labels: Value) -> Value {
        let ready = if self.is_ready { "True" } else { "False" };
        json!({
            "metadata": {"name": self.name, "labels": labels},
            "spec": {"nodeName": format!("node-{}", self.name), "containers": [
                {"name": "sidecar", "ports": [{"containerPort": 1}]},
                {"name": "hazelcast", "ports": [{"containerPort": self.ports[0]["port"]}, {"containerPort": 2}]},
            ]},
            "status": {
                "podIP": self.ip,
                "conditions": [{"type": "Initialized", "status": "True"}, {"type": "Ready", "status": ready}],
                "containerStatuses": [{"ready": true}, {"ready": self.is_ready}],
            },
        })
    }
}
