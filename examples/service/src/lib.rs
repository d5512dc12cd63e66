//! A product catalogue over HTTP. Any number of copies share one map, and each caches its reads.
//!
//! | Request | Effect |
//! | --- | --- |
//! | `PUT /products/{id}` | Stores the JSON body |
//! | `GET /products/{id}` | Reads it, from the Near Cache if it is there |
//! | `GET /changes` | Server-sent events for the changes that any copy makes |

use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::response::sse::{Event, Sse};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Json, Router};
use futures_util::future::{BoxFuture, Shared};
use futures_util::{FutureExt, StreamExt};
use hazelcast::{Client, Compact, ErrorKind, Map, NearCache};
use serde::{Deserialize, Serialize};
use tokio::net::TcpListener;

#[derive(Compact, Deserialize, Serialize)]
#[compact(type_name = "product")]
struct Product {
    name: String,
    cents: i64,
}

#[derive(Clone)]
struct Shop {
    products: Map<String, Product>,
    stopping: Shared<BoxFuture<'static, ()>>,
}

/// Serves on `listener` until `stop` is done, then finishes the open requests and leaves the cluster.
///
/// # Errors
/// If the member at `address` cannot be reached, or the listener fails.
pub async fn serve(
    address: &str,
    listener: TcpListener,
    stop: impl Future<Output = ()> + Send + 'static,
) -> anyhow::Result<()> {
    let builder = Client::builder().address(address).near_cache("products", NearCache::default());
    let client = builder.connect().await?;
    let stopping = stop.boxed().shared();
    let shop = Shop { products: client.map("products").await?, stopping: stopping.clone() };
    let routes = Router::new()
        .route("/products/{id}", get(read).put(write))
        .route("/changes", get(changes))
        .with_state(shop);

    axum::serve(listener, routes).with_graceful_shutdown(stopping).await?;
    // Only now, so that the last requests could still use it.
    client.shutdown().await;
    Ok(())
}

async fn read(State(shop): State<Shop>, Path(id): Path<String>) -> Result<Response, Failure> {
    Ok(match shop.products.get(&id).await? {
        Some(product) => Json(product).into_response(),
        None => StatusCode::NOT_FOUND.into_response(),
    })
}

async fn write(
    State(shop): State<Shop>,
    Path(id): Path<String>,
    Json(product): Json<Product>,
) -> Result<StatusCode, Failure> {
    shop.products.set(&id, &product).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// When the reader leaves, axum drops the stream, and that unsubscribes.
async fn changes(State(shop): State<Shop>) -> Result<Response, Failure> {
    let changes = shop.products.subscribe().with_values().report_gaps().await?;
    let events = changes.map(|change| match change {
        Ok(change) => Event::default().event("change").json_data((change.key(), change.value())),
        Err(error) => Ok(Event::default().event("gap").data(error.to_string())),
    });
    // A graceful shutdown waits for every response, and this one has no end of its own.
    Ok(Sse::new(events.take_until(shop.stopping)).into_response())
}

struct Failure(hazelcast::Error);

impl From<hazelcast::Error> for Failure {
    fn from(error: hazelcast::Error) -> Self {
        Self(error)
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let status = match self.0.kind() {
            ErrorKind::Timeout | ErrorKind::Connection => StatusCode::SERVICE_UNAVAILABLE,
            ErrorKind::OutcomeUnknown => StatusCode::GATEWAY_TIMEOUT,
            _ => StatusCode::INTERNAL_SERVER_ERROR,
        };
        (status, self.0.to_string()).into_response()
    }
}
