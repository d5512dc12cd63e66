//! A shop over HTTP. Any number of copies share its prices, carts and rate limits.
//!
//! | Request | Effect |
//! | --- | --- |
//! | `POST /carts/{user}/{product}` | Adds the product at its cached price, up to 20 times a minute |
//! | `GET /changes` | Server-sent events for the carts that any copy changes |
//! | `GET /ready` | Tells whether a member answers |

use std::collections::HashMap;
use std::time::Duration;

use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Result, Sse, sse::Event};
use axum::routing::{Router, get, post};
use futures_util::future::{BoxFuture, Shared};
use futures_util::{FutureExt, StreamExt};
use hazelcast::{Client, Error, Json, Map, NearCache};

const MINUTE: Duration = Duration::from_secs(60);

#[derive(Clone)]
struct Shop {
    client: Client,
    hits: Map<String, i64>,
    prices: Map<String, i64>,
    carts: Map<String, Json<HashMap<String, i64>>>,
    stopping: Shared<BoxFuture<'static, ()>>,
}

/// Serves on `listener` until `stop` is done, then finishes the open requests and leaves the cluster.
pub async fn serve(
    address: &str,
    listener: tokio::net::TcpListener,
    stop: impl Future<Output = ()> + Send + 'static,
) -> anyhow::Result<()> {
    let builder = Client::builder().address(address).near_cache("prices", NearCache::default());
    let (client, stopping) = (builder.connect().await?, stop.boxed().shared());
    let (hits, prices, carts) =
        tokio::try_join!(client.map("hits"), client.map("prices"), client.map("carts"))?;
    let shop = Shop { client: client.clone(), hits, prices, carts, stopping: stopping.clone() };
    let ready = async |State(shop): State<Shop>| shop.client.ping().await.map_err(failure);
    let routes = Router::new()
        .route("/carts/{user}/{product}", post(add))
        .route("/changes", get(changes))
        .route("/ready", get(ready))
        .with_state(shop);
    axum::serve(listener, routes).with_graceful_shutdown(stopping).await?;
    client.shutdown().await;
    Ok(())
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
