//! The store on real members: by itself, and under two axum instances.

use std::net::SocketAddr;
use std::sync::LazyLock;
use std::time::Duration;

use anyhow::{Context, Result};
use axum::Router;
use axum::routing::post;
use hazelcast::{Client, Data, Json, Map, NearCache, Routing};
use hazelcast_testkit::{Cluster, Proxy, Rule};
use hazelcast_tower_sessions::HazelcastStore;
use time::OffsetDateTime;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinHandle;
use tower_sessions::session::{Id, Record};
use tower_sessions::{Session, SessionManagerLayer, SessionStore, session_store};

const HOUR: Duration = Duration::from_secs(3600);
const MAP_DELETE: i32 = 0x01_09_00;
const MAP_PUT_IF_ABSENT: i32 = 0x01_0e_00;
const MAP_REPLACE_IF_SAME: i32 = 0x01_05_00;
const MAP_SET_TTL: i32 = 0x01_43_00;

static MEMBER: LazyLock<Cluster> = LazyLock::new(|| Cluster::start().unwrap());

/// A store whose client has a Near Cache for every map, and the map under it.
async fn open(address: &str, name: &str) -> Result<(HazelcastStore, Map<String, Data>)> {
    let only = address.to_owned();
    let builder = Client::builder().address(address).routing(Routing::SingleMember);
    let builder = builder.map_address(move |_| Some(only.clone()));
    let client = builder.near_cache("default", NearCache::default()).connect().await?;
    Ok((HazelcastStore::new(&client, name).await?, client.map(name).await?))
}

fn record(user: &str, life: Duration) -> Record {
    let data = [("user".to_owned(), user.into())].into();
    Record { id: Id::default(), data, expiry_date: OffsetDateTime::now_utc() + life }
}

#[time_limit::test]
async fn a_taken_id_is_replaced() -> Result<()> {
    let (store, _) = open(MEMBER.address(), "collisions").await?;
    let mut ada = record("ada", HOUR);
    let mut bob = Record { id: ada.id, ..record("bob", HOUR) };
    store.create(&mut ada).await?;
    store.create(&mut bob).await?;
    assert_ne!(ada.id, bob.id);
    assert_eq!((store.load(&ada.id).await?, store.load(&bob.id).await?), (Some(ada), Some(bob)));
    Ok(())
}

#[time_limit::test]
async fn the_members_remove_a_session_when_it_expires() -> Result<()> {
    let (store, map) = open(MEMBER.address(), "expiry").await?;
    let (mut session, mut expired) = (record("ada", HOUR), record("bob", Duration::ZERO));
    store.create(&mut session).await?;
    store.create(&mut expired).await?;
    assert_eq!(store.load(&expired.id).await?, None);

    session.expiry_date += HOUR;
    store.save(&session).await?;
    let ttl = map.entry_view(&session.id.to_string()).await?.unwrap().ttl.unwrap();
    assert!(ttl.abs_diff(2 * HOUR) < HOUR / 10, "{ttl:?}");

    session.expiry_date = OffsetDateTime::now_utc() + Duration::from_secs(2);
    store.save(&session).await?;
    for id in [session.id, expired.id] {
        while map.entry_view(&id.to_string()).await?.is_some() {
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
    }
    session.expiry_date += HOUR;
    store.save(&session).await?;
    assert_eq!(store.load(&session.id).await?, None);
    Ok(())
}

#[time_limit::test]
async fn a_save_that_races_with_a_delete_revives_nothing() -> Result<()> {
    let (first, _) = open(MEMBER.address(), "races").await?;
    let (second, map) = open(MEMBER.address(), "races").await?;
    for round in 0..40 {
        let mut session = record("ada", HOUR);
        first.create(&mut session).await?;
        assert!(first.load(&session.id).await?.is_some());
        let delete = async {
            tokio::time::sleep(Duration::from_micros(250 * round)).await;
            second.delete(&session.id).await
        };
        tokio::try_join!(first.save(&session), first.save(&session), delete)?;
        first.save(&session).await?;
        assert_eq!(first.load(&session.id).await?, None);
    }
    assert_eq!(map.size().await?, 0);
    Ok(())
}

/// Starts a save, and returns once `rule` has met one of its messages.
async fn start_save(
    store: &HazelcastStore,
    session: &Record,
    rule: &Rule,
) -> JoinHandle<session_store::Result<()>> {
    let (store, session) = (store.clone(), session.clone());
    let save = tokio::spawn(async move { store.save(&session).await });
    while rule.count() == 0 {
        tokio::time::sleep(Duration::from_millis(5)).await;
    }
    save
}

#[time_limit::test]
async fn a_save_that_a_delete_overtakes_writes_nothing() -> Result<()> {
    let (proxy, mut session) = (Proxy::start(MEMBER.address())?, record("ada", HOUR));
    let (slow, _) = open(&proxy.address(), "overtaken").await?;
    let (store, map) = open(MEMBER.address(), "overtaken").await?;
    for request in [MAP_REPLACE_IF_SAME, MAP_SET_TTL] {
        store.create(&mut session).await?;
        let held = proxy.requests().of_type(request).first(1).hold();
        let save = start_save(&slow, &session, &held).await;
        store.delete(&session.id).await?;
        let _cut = proxy.replies().of_type(request).first(1).cut();
        drop(held);
        save.await??;
        assert_eq!(map.size().await?, 0);
    }
    Ok(())
}

#[time_limit::test]
async fn the_ttl_is_that_of_the_last_save_even_if_it_is_dropped_or_overtaken() -> Result<()> {
    let (proxy, mut session) = (Proxy::start(MEMBER.address())?, record("ada", HOUR));
    let (slow, _) = open(&proxy.address(), "last-ttl").await?;
    let (store, map) = open(MEMBER.address(), "last-ttl").await?;
    store.create(&mut session).await?;
    let key = session.id.to_string();
    let ttl = async || map.entry_view(&key).await.unwrap().unwrap().ttl;

    let held = proxy.replies().of_type(MAP_REPLACE_IF_SAME).first(1).hold();
    let save = start_save(&slow, &session, &held).await;
    save.abort();
    assert!(save.await.is_err());
    drop(held);
    while ttl().await.is_none() {
        tokio::time::sleep(Duration::from_millis(5)).await;
    }

    let held = proxy.requests().of_type(MAP_SET_TTL).first(1).hold();
    let save = start_save(&slow, &session, &held).await;
    session.expiry_date += HOUR;
    store.save(&session).await?;
    drop(held);
    save.await??;
    assert!(ttl().await.unwrap().abs_diff(2 * HOUR) < HOUR / 10);
    Ok(())
}

#[time_limit::test]
async fn a_lost_reply_fails_no_request() -> Result<()> {
    let proxy = Proxy::start(MEMBER.address())?;
    let (store, _) = open(&proxy.address(), "lost-replies").await?;
    let cuts = [MAP_PUT_IF_ABSENT, MAP_REPLACE_IF_SAME, MAP_SET_TTL, MAP_DELETE]
        .map(|request| proxy.replies().of_type(request).first(1).cut());
    let mut session = record("ada", HOUR);
    store.create(&mut session).await?;
    session.data.insert("theme".to_owned(), "dark".into());
    store.save(&session).await?;
    assert_eq!(store.load(&session.id).await?.as_ref(), Some(&session));
    store.delete(&session.id).await?;
    assert_eq!((store.load(&session.id).await?, cuts.map(|cut| cut.count())), (None, [1; 4]));
    Ok(())
}

#[time_limit::test]
async fn a_foreign_entry_is_an_error_that_quotes_nothing() -> Result<()> {
    let ((store, map), id) = (open(MEMBER.address(), "foreign").await?, Id::default());
    map.cast::<String, Json<&str>>().set(&id.to_string(), &Json("secret")).await?;
    let error = store.load(&id).await.unwrap_err();
    assert!(matches!(&error, session_store::Error::Decode(text) if !text.contains("secret")));
    Ok(())
}

async fn start_instance(cluster: &Cluster) -> Result<SocketAddr> {
    let client = Client::builder().addresses(cluster.addresses()).connect().await?;
    let visit = async |session: Session| {
        let visits = session.get::<u32>("visits").await.unwrap().unwrap_or(0) + 1;
        session.insert("visits", visits).await.unwrap();
        visits.to_string()
    };
    let app = Router::new()
        .route("/visit", post(visit))
        .route("/logout", post(async |session: Session| session.flush().await.unwrap()))
        .layer(SessionManagerLayer::new(HazelcastStore::new(&client, "sessions").await?));
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let address = listener.local_addr()?;
    tokio::spawn(axum::serve(listener, app).into_future());
    Ok(address)
}

/// Gives the cookie that the response sets, and its body.
async fn request(instance: SocketAddr, path: &str, cookie: &str) -> Result<(String, String)> {
    let (mut socket, mut response) = (TcpStream::connect(instance).await?, String::new());
    socket
        .write_all(format!("POST {path} HTTP/1.0\r\ncookie: {cookie}\r\n\r\n").as_bytes())
        .await?;
    socket.read_to_string(&mut response).await?;
    assert!(response.starts_with("HTTP/1.0 200"), "{response}");
    let (head, body) = response.split_once("\r\n\r\n").context("no body")?;
    let cookie = head.split("set-cookie: ").nth(1).and_then(|rest| rest.split(';').next());
    Ok((cookie.context("no cookie")?.to_owned(), body.to_owned()))
}

#[time_limit::test(flavor = "multi_thread")]
async fn two_instances_share_sessions_that_outlive_a_member() -> Result<()> {
    let cluster = Cluster::builder().members(2).start()?;
    let instances = [start_instance(&cluster).await?, start_instance(&cluster).await?];
    // Enough that each member owns some.
    let mut cookies = Vec::new();
    for _ in 0..24 {
        cookies.push(request(instances[0], "/visit", "").await?.0);
    }
    for visit in 2..6 {
        if visit == 4 {
            cluster.wait_until_safe()?;
            cluster.kill(0)?;
        }
        for cookie in &cookies {
            let response = request(instances[(visit + 1) % 2], "/visit", cookie).await?;
            assert_eq!(response, (cookie.clone(), visit.to_string()));
        }
    }

    request(instances[0], "/logout", &cookies[0]).await?;
    let (cookie, visits) = request(instances[1], "/visit", &cookies[0]).await?;
    assert!(cookie != cookies[0] && visits == "1");
    Ok(())
}
