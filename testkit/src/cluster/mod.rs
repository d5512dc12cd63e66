mod builder;
mod config;
mod member;

use std::net::SocketAddr;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use serde_json::{Value, json};

pub use self::builder::ClusterBuilder;
pub(crate) use self::config::Config;
use self::member::{Member, Ports, State};
use crate::error::{Error, Result};
use crate::java::Java;
use crate::jvm::Jvm;
use crate::port::Port;
use crate::proxy::Proxy;
use crate::{WAIT_TIMEOUT, artifact};

const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Real Hazelcast members, each in a JVM of its own, on free loopback ports.
///
/// Members are numbered from 0 in the order they were added, and keep their number and address
/// while they are down. They are killed when the cluster is dropped or this process dies.
///
/// A method that takes a member's number fails if there is no such member. Every wait ends with an
/// error after two minutes.
#[derive(Debug)]
pub struct Cluster {
    settings: ClusterBuilder,
    config: Config,
    name: String,
    address: String,
    members: Mutex<Vec<Member>>,
    proxy: Option<Proxy>,
    pub(crate) java: Java,
    #[cfg(feature = "peer")]
    pub(crate) peer: std::sync::OnceLock<Result<crate::Peer>>,
}

impl Cluster {
    /// Starts one member with the defaults of [`ClusterBuilder`].
    ///
    /// # Errors
    ///
    /// As [`ClusterBuilder::start`].
    pub fn start() -> Result<Self> {
        Self::builder().start()
    }

    /// Describes a cluster of another size, version or config.
    pub fn builder() -> ClusterBuilder {
        ClusterBuilder::default()
    }

    fn launch(settings: ClusterBuilder) -> Result<Self> {
        let config = Config::new(&settings.fragments)?;
        let needed = config.cp_member_count().max(1);
        if (settings.members as u64) < needed {
            let count = settings.members;
            return Err(Error::new(format!("{count} members are too few: this needs {needed}")));
        }
        let mut class_path = settings.class_path.clone();
        if let Some(missing) = class_path.iter().find(|path| !path.exists()) {
            return Err(Error::new(format!("class path {} does not exist", missing.display())));
        }
        if settings.sql {
            class_path
                .push(artifact(&format!("com.hazelcast:hazelcast-sql:{}", settings.version))?);
        }
        if settings.jcache {
            class_path.push(artifact("javax.cache:cache-api:1.1.1")?);
        }
        let mut cluster = Self {
            java: Java::prepare(&settings.version, &class_path)?,
            name: config.cluster_name(),
            address: String::new(),
            members: Mutex::default(),
            proxy: settings.proxied.then(Proxy::without_members),
            #[cfg(feature = "peer")]
            peer: std::sync::OnceLock::new(),
            config,
            settings,
        };
        cluster.start_first_members()?;
        cluster.address = cluster.addresses().swap_remove(0);
        Ok(cluster)
    }

    /// Starts the first members side by side. Member 0 founds the cluster, and the others join it.
    fn start_first_members(&self) -> Result<()> {
        let members = (0..self.settings.members).map(|_| Ok(self.spawn_new()?.1));
        let members = members.collect::<Result<Vec<_>>>()?;
        let first_member = members[0].ports.member.address;
        let first_failure = Mutex::new(None);
        thread::scope(|scope| {
            for (index, member) in members.iter().enumerate() {
                let (members, first_failure) = (&members, &first_failure);
                scope.spawn(move || {
                    if let Err(error) = self.join(member, (index > 0).then_some(first_member)) {
                        first_failure.lock().get_or_insert(error);
                        // The others would wait for this member until their time is up.
                        members.iter().for_each(|member| member.jvm.kill());
                    }
                });
            }
        });
        first_failure.into_inner().map_or(Ok(()), Err)?;
        self.members.lock().iter_mut().for_each(|member| member.state = State::Running);
        self.wait_until_safe()?;
        if self.config.cp_member_count() > 0 {
            self.wait_until("testkit.Member.isCpReady", |_| json!([]), "CP discovery")?;
        }
        Ok(())
    }

    /// The `host:port` at which clients reach member 0.
    pub fn address(&self) -> &str {
        &self.address
    }

    /// The `host:port` at which clients reach each member, also those that are down.
    pub fn addresses(&self) -> Vec<String> {
        self.members.lock().iter().map(|member| member.ports.client_address().to_string()).collect()
    }

    /// The name that clients must give.
    pub fn cluster_name(&self) -> &str {
        &self.name
    }

    /// The members' Hazelcast release.
    pub fn version(&self) -> &str {
        &self.settings.version
    }

    /// The proxy in front of all members.
    ///
    /// # Panics
    ///
    /// If the cluster was started without [`ClusterBuilder::proxied`].
    pub fn proxy(&self) -> &Proxy {
        self.proxy.as_ref().expect("the cluster has no proxy: start it with `.proxied()`")
    }

    /// Starts one more member, waits until the cluster is safe, and returns the member's number.
    pub fn add_member(&self) -> Result<usize> {
        let (index, member) = self.spawn_new()?;
        self.join_and_wait(index, &member)?;
        Ok(index)
    }

    /// Kills a member, as a crash would. The others may not have noticed yet when this returns.
    pub fn kill(&self, member: usize) -> Result<()> {
        self.member(member)?.jvm.kill();
        self.set_state(member, State::Down);
        Ok(())
    }

    /// Shuts a running member down gracefully: it hands its partitions over first.
    pub fn stop(&self, member: usize) -> Result<()> {
        self.call(member, "testkit.Member.shutdown", json!([]))?;
        self.kill(member)
    }

    /// Freezes a running member, as a long garbage collection would. Its sockets stay open.
    ///
    /// This needs Unix.
    pub fn pause(&self, member: usize) -> Result<()> {
        self.member_in(State::Running, member)?.jvm.set_paused(true)?;
        self.set_state(member, State::Paused);
        Ok(())
    }

    /// Lets a paused member go on.
    pub fn resume(&self, member: usize) -> Result<()> {
        self.member_in(State::Paused, member)?.jvm.set_paused(false)?;
        self.set_state(member, State::Running);
        Ok(())
    }

    /// Kills a member if it is up, starts it anew at its address, and waits for a safe cluster.
    ///
    /// If no other member runs, it founds a new, empty cluster.
    pub fn restart(&self, member: usize) -> Result<()> {
        self.kill(member)?;
        // The others must have dropped the old member, or they take the new one for it.
        self.wait_until_safe()?;
        let fresh = self.spawn(member, self.member(member)?.ports)?;
        self.members.lock()[member] = fresh.clone();
        self.join_and_wait(member, &fresh)
    }

    /// Waits until the cluster has just the running members, and every backup is in sync.
    ///
    /// A paused member leaves only after `hazelcast.max.no.heartbeat.seconds`, by default 60.
    pub fn wait_until_safe(&self) -> Result<()> {
        self.wait_until("testkit.Member.isSafe", |size| json!([size]), "a safe cluster")
    }

    /// Calls a Java method inside a running member, to see or change its state.
    ///
    /// `method` is `package.Class.method`; the package `peer` may be left out. It must be public
    /// and static. It takes the `HazelcastInstance`, and then the items of the array `arguments`
    /// as `boolean`, `int`, `long`, `double`, `String` or Hazelcast's `JsonValue`. Numbers, maps,
    /// collections and arrays come back as their like in JSON, and other objects as their text.
    ///
    /// # Errors
    ///
    /// An exception comes back as an error with its stack trace.
    pub fn call(&self, member: usize, method: &str, arguments: Value) -> Result<Value> {
        self.member_in(State::Running, member)?.jvm.call(method, arguments, WAIT_TIMEOUT)
    }

    /// The last 2,000 lines that a member has logged since it started.
    pub fn log(&self, member: usize) -> Result<String> {
        Ok(self.member(member)?.jvm.log())
    }

    fn spawn_new(&self) -> Result<(usize, Member)> {
        let mut members = self.members.lock();
        let index = members.len();
        let mut ports = Ports { member: Port::reserve()?, proxied: None };
        if let Some(proxy) = &self.proxy {
            let client = Port::reserve()?;
            let public = proxy.add_member(index, client.address)?;
            ports.proxied = Some((client, public));
        }
        let member = self.spawn(index, Arc::new(ports))?;
        members.push(member.clone());
        Ok((index, member))
    }

    /// Starts a JVM, which counts as down until it has joined.
    fn spawn(&self, index: usize, ports: Arc<Ports>) -> Result<Member> {
        let mut options =
            if self.settings.full_jit { Vec::new() } else { self.java.lean_options() };
        options.extend(self.settings.jvm_args.iter().map(Into::into));
        let name = format!("member {index} ({})", ports.client_address());
        let jvm = Jvm::spawn(name, self.java.command(&options, "testkit.Member"))?;
        Ok(Member { jvm: Arc::new(jvm), ports, state: State::Down })
    }

    fn join(&self, member: &Member, seed: Option<SocketAddr>) -> Result<()> {
        let config = self.config.yaml(&member.ports, seed)?;
        member.jvm.start(json!({"config": config, "customizers": self.settings.customizers}))
    }

    fn join_and_wait(&self, index: usize, member: &Member) -> Result<()> {
        let seed = self.running().first().map(|seed| seed.ports.member.address);
        self.join(member, seed).inspect_err(|_| member.jvm.kill())?;
        self.set_state(index, State::Running);
        self.wait_until_safe()
    }

    /// Polls until `condition`, given the number of running members, holds on each of them.
    fn wait_until(&self, condition: &str, arguments: fn(usize) -> Value, goal: &str) -> Result<()> {
        let deadline = Instant::now() + WAIT_TIMEOUT;
        'poll: loop {
            let running = self.running();
            for Member { jvm, .. } in &running {
                if jvm.call(condition, arguments(running.len()), WAIT_TIMEOUT)? != true {
                    if Instant::now() > deadline {
                        return Err(jvm.error_with_log(format_args!("waited in vain for {goal}")));
                    }
                    thread::sleep(POLL_INTERVAL);
                    continue 'poll;
                }
            }
            return Ok(());
        }
    }

    fn running(&self) -> Vec<Member> {
        let members = self.members.lock();
        members.iter().filter(|member| member.state == State::Running).cloned().collect()
    }

    fn member(&self, index: usize) -> Result<Member> {
        let members = self.members.lock();
        members.get(index).cloned().ok_or_else(|| {
            Error::new(format!("there is no member {index}: the last is {}", members.len() - 1))
        })
    }

    fn member_in(&self, state: State, index: usize) -> Result<Member> {
        let member = self.member(index)?;
        if member.state != state {
            let problem = format!("member {index} is {:?}, not {state:?}", member.state);
            return Err(Error::new(problem.to_lowercase()));
        }
        Ok(member)
    }

    fn set_state(&self, index: usize, state: State) {
        self.members.lock()[index].state = state;
    }
}
