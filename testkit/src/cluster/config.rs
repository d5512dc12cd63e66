//! Composes a member's `hazelcast.yaml`: defaults, then the user's fragments, then the network.

use std::net::SocketAddr;

use serde_json::{Value, json};

use super::builder::DEFAULT_NAME;
use super::member::Ports;
use crate::error::{Context, Error, Result};

pub(super) fn parse(yaml: &str) -> Result<Value> {
    match serde_yaml::from_str(yaml).context("the member config is not valid YAML")? {
        Value::Object(mut keys) => Ok(keys.remove("hazelcast").unwrap_or(Value::Object(keys))),
        Value::Null => Ok(json!({})),
        other => Err(Error::new(format!("the member config must be a mapping, not {other}"))),
    }
}

/// What all members of a cluster have in common.
#[derive(Debug)]
pub(crate) struct Config(Value);

impl Config {
    pub(crate) fn new(fragments: &[Result<Value>]) -> Result<Self> {
        let mut config = json!({
            "cluster-name": DEFAULT_NAME,
            "properties": {
                "hazelcast.wait.seconds.before.join": "0",
                // A member that was dropped while paused comes back by a merge.
                "hazelcast.merge.first.run.delay.seconds": "5",
                "hazelcast.merge.next.run.delay.seconds": "5",
            },
        });
        for fragment in fragments {
            merge(&mut config, fragment.clone()?);
        }
        Ok(Self(config))
    }

    pub(crate) fn cluster_name(&self) -> String {
        let name = &self.0["cluster-name"];
        name.as_str().map_or_else(|| name.to_string(), str::to_owned)
    }

    pub(super) fn cp_member_count(&self) -> u64 {
        self.0["cp-subsystem"]["cp-member-count"].as_u64().unwrap_or(0)
    }

    /// The YAML of a member that joins `seed`, or founds the cluster if there is none.
    ///
    /// A member only ever dials ports that its own cluster has reserved, which keeps clusters of
    /// the same name apart.
    pub(super) fn yaml(&self, ports: &Ports, seed: Option<SocketAddr>) -> Result<String> {
        let mut tcp_ip = json!({"enabled": true, "member-list": [ports.member.address]});
        if let Some(seed) = seed {
            merge(&mut tcp_ip, json!({"required-member": seed, "member-list": [seed]}));
        }
        let off = json!({"enabled": false});
        let join = json!({"auto-detection": off, "multicast": off, "tcp-ip": tcp_ip});
        let mut member = endpoint(ports.member.address);
        let network = if let Some((client, public)) = &ports.proxied {
            let mut client = endpoint(client.address);
            client["public-address"] = json!(public);
            json!({"advanced-network": {
                "enabled": true,
                "join": join,
                "member-server-socket-endpoint-config": member,
                "client-server-socket-endpoint-config": client,
            }})
        } else {
            member["join"] = join;
            json!({"network": member})
        };
        let mut config = self.0.clone();
        merge(&mut config, network);
        let confined = json!({"properties": {
            "hazelcast.phone.home.enabled": "false",
            "hazelcast.socket.bind.any": "false",
        }});
        merge(&mut config, confined);
        serde_yaml::to_string(&json!({"hazelcast": config})).context("cannot write the config")
    }
}

fn endpoint(address: SocketAddr) -> Value {
    json!({
        "port": {"port": address.port(), "auto-increment": false},
        "interfaces": {"enabled": true, "interfaces": [address.ip()]},
    })
}

fn merge(base: &mut Value, overlay: Value) {
    match (base, overlay) {
        (Value::Object(base), Value::Object(overlay)) => {
            for (key, value) in overlay {
                merge(base.entry(key).or_insert(Value::Null), value);
            }
        }
        (base, overlay) => *base = overlay,
    }
}
