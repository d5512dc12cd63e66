//! A shop over HTTP. Any number of copies share its prices, carts and rate limits.
//!
//! | Request | Effect |
//! | --- | --- |
//! | `POST /carts/{user}/{product}` | Adds the product at its cached price, up to 20 times a minute |
//! | `GET /changes` | Server-sent events for the carts that any copy changes |
//! | `GET /live` | Tells that the process serves requests, whatever the cluster does |
//! | `GET /ready` | Tells whether a member answers, and the service is not stopping |
//! | `GET /metrics` | The client's metrics, for Prometheus |
//!
//! docs/deploying.md describes the probes and the order in which it stops.

mod metrics;

use std::collections::HashMap;
use std::time::Duration;

use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Result, Sse, sse::Event};
use axum::routing::{Router, get, post};
use futures_util::future::{BoxFuture, Shared};
use futures_util::{FutureExt, StreamExt};
use hazelcast::{Client, ClientBuilder, Error, Json, Map, NearCache};
use metrics_exporter_prometheus::PrometheusHandle;

pub use self::metrics::install_recorder;

const MINUTE: Duration = Duration::from_secs(60);
/// Below the second that a Kubernetes probe waits by default.
const PROBE_TIMEOUT: Duration = Duration::from_millis(800);
/// How long open requests get to finish. With the drain, it must fit the pod's grace period.
const FINISH_TIMEOUT: Duration = Duration::from_secs(20);

/// How one copy of the service runs.
#[derive(Debug)]
pub struct Settings {
    /// Where the cluster is.
    pub hazelcast: ClientBuilder,
    /// What `/metrics` renders.
    pub metrics: PrometheusHandle,
    /// How long it still takes requests once it is told to stop, while load balancers learn of that.
    pub drain: Duration,
}

#[derive(Clone)]
struct Shop {
    client: Client,
    hits: Map<String, i64>,
    prices: Map<String, i64>,
    carts: Map<String, Json<HashMap<String, i64>>>,
    draining: Shared<BoxFuture<'static, ()>>,
    stopping: Shared<BoxFuture<'static, ()>>,
}

/// Serves on `listener` until `stop` is done. Then it drains, finishes the open requests and
/// leaves the cluster.
pub async fn serve(
    Settings { hazelcast, metrics, drain }: Settings,
    listener: tokio::net::TcpListener,
    stop: impl Future<Output = ()> + Send + 'static,
) -> anyhow::Result<()> {
    // Without the cluster it starts all the same, and is not ready.
    let builder = hazelcast.lazy_start(true).near_cache("prices", NearCache::default());
    let client = builder.connect().await?;
    let draining = stop.boxed().shared();
    let stopping = draining.clone().then(move |()| tokio::time::sleep(drain)).boxed().shared();
    let (hits, prices, carts) =
        tokio::try_join!(client.map("hits"), client.map("prices"), client.map("carts"))?;
    let shop =
        Shop { client: client.clone(), hits, prices, carts, draining, stopping: stopping.clone() };
    let routes = Router::new()
        .route("/carts/{user}/{product}", post(add))
        .route("/changes", get(changes))
        .route("/live", get(async || ()))
        .route("/ready", get(ready))
        .route("/metrics", get(move || std::future::ready(metrics.render())))
        .with_state(shop);
    let served = tokio::select! {
        served = axum::serve(listener, routes).with_graceful_shutdown(stopping.clone()) => served,
        () = stopping.then(|()| tokio::time::sleep(FINISH_TIMEOUT)) => Ok(()),
    };
    // Last, as the open requests need the client. It releases the locks that they have dropped.
    client.shutdown().await;
    Ok(served?)
}

async fn ready(State(shop): State<Shop>) -> Result<(), (StatusCode, String)> {
    let not_ready = |why| (StatusCode::SERVICE_UNAVAILABLE, why);
    if shop.draining.peek().is_some() {
        return Err(not_ready("the service is stopping".to_owned()));
    }
    shop.client.ping().timeout(PROBE_TIMEOUT).await.map_err(|error| not_ready(error.to_string()))
}

async fn add(shop: State<Shop>, Path((user, product)): Path<(String, String)>) -> Result<String> {
    if shop.hits.increment(&user, 1).ttl(MINUTE).await.map_err(failure)? > 20 {
        return Err(StatusCode::TOO_MANY_REQUESTS.into());
    }
    // Stands for a slow query.
    let quote = || async { Ok(100 * product.len() as i64) };
    let cents = shop.prices.get_or_load(&product, quote).ttl(MINUTE).await.map_err(failure)?;
    let update = shop.carts.update(&user, |cart| {
        let mut cart = cart.unwrap_or_default();
        *cart.entry(product.clone()).or_default() += cents;
        Some(cart)
    });
    let cart = update.ttl(60 * MINUTE).await.map_err(failure)?.unwrap_or_default();
    Ok(format!("{} cents\n", cart.values().sum::<i64>()))
}

/// When the reader leaves, axum drops the stream, and that unsubscribes.
async fn changes(State(shop): State<Shop>) -> Result<impl IntoResponse> {
    let changes = shop.carts.subscribe().with_values().report_gaps().await.map_err(failure)?;
    let events = changes.map(|change| match change {
        Ok(event) => Event::default().json_data((event.key(), event.value().map(|cart| &cart.0))),
        Err(error) => Ok(Event::default().event("gap").data(error.to_string())),
    });
    // A graceful shutdown waits for every response, and this one has no end of its own.
    Ok(Sse::new(events.take_until(shop.stopping)))
}

fn failure(error: Error) -> (StatusCode, String) {
    match error.is_retryable() {
        true => (StatusCode::SERVICE_UNAVAILABLE, error.to_string()),
        false => (StatusCode::INTERNAL_SERVER_ERROR, error.to_string()),
    }
}

/// Compiles the code in the pages that need this package's dependencies.
#[cfg(doctest)]
mod guide {
    #[doc = include_str!("../../../docs/deploying.md")]
    mod deploying {}
    #[doc = include_str!("../../../docs/observability.md")]
    mod observability {}
}
