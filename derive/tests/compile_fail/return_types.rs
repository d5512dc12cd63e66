use hazelcast_derive::blocking_api;

// An alias hides that this is a call.
#[blocking_api]
impl Store {
    pub fn alias(&self) -> Pending<u8> {}
}

#[blocking_api]
impl Store {
    pub fn future(&self) -> impl Future<Output = u8> {}
}

// A handle without `wrap` would stay async.
#[blocking_api]
impl Store {
    pub fn handle(&self) -> Option<Store> {}
}

#[blocking_api]
impl Store {
    pub fn calls(&self) -> Vec<Call<u8>> {}
}

#[blocking_api]
impl Store {
    pub async fn asynchronous(&self) -> u8 {}
}

#[blocking_api]
impl Store {
    #[blocking_api(wrap)]
    pub fn unnamed(&self) -> Option<impl Send> {}
}

#[blocking_api]
impl Store {
    #[blocking_api(plain)]
    pub fn plain_call(&self) -> Call<u8> {}
}

#[blocking_api]
impl Store {
    #[blocking_api(wrap, plain)]
    pub fn both(&self) -> Store {}
}

#[blocking_api]
impl Store {
    #[blocking_api(output = u8)]
    pub fn not_a_call(&self) -> u8 {}
}

#[blocking_api]
impl Store {
    #[blocking_api(wrap)]
    pub fn nothing(&self) {}
}

#[blocking_api]
impl Store {
    pub fn no_output(&self) -> BatchCall {}
}

// These compile.
struct Store;
struct Statistics;

mod blocking {
    pub(crate) struct Store {
        pub(crate) inner: super::Store,
    }
}

#[blocking_api]
impl Store {
    pub fn known(&self) -> Option<(&str, Vec<u8>)> {
        None
    }

    #[blocking_api(plain)]
    pub fn statistics(&self) -> Statistics {
        Statistics
    }
}

fn main() {}
