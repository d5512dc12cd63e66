use hazelcast_derive::twin;

// An alias hides that this is a call.
#[twin]
impl Store {
    pub fn alias(&self) -> Pending<u8> {}
}

#[twin]
impl Store {
    pub fn future(&self) -> impl Future<Output = u8> {}
}

// A handle without `wrap` would stay async.
#[twin]
impl Store {
    pub fn handle(&self) -> Option<Store> {}
}

#[twin]
impl Store {
    pub fn calls(&self) -> Vec<Call<u8>> {}
}

#[twin]
impl Store {
    pub async fn asynchronous(&self) -> u8 {}
}

#[twin]
impl Store {
    #[twin(wrap)]
    pub fn unnamed(&self) -> Option<impl Send> {}
}

#[twin]
impl Store {
    #[twin(plain)]
    pub fn plain_call(&self) -> Call<u8> {}
}

#[twin]
impl Store {
    #[twin(wrap, plain)]
    pub fn both(&self) -> Store {}
}

#[twin]
impl Store {
    #[twin(output = u8)]
    pub fn not_a_call(&self) -> u8 {}
}

#[twin]
impl Store {
    #[twin(wrap)]
    pub fn nothing(&self) {}
}

#[twin]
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

#[twin]
impl Store {
    pub fn known(&self) -> Option<(&str, Vec<u8>)> {
        None
    }

    #[twin(plain)]
    pub fn statistics(&self) -> Statistics {
        Statistics
    }
}

fn main() {}
