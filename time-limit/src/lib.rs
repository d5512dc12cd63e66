//! The test attribute of this workspace, which makes a hang a failure.

use proc_macro::TokenStream;
use quote::quote;
use syn::punctuated::Punctuated;
use syn::{ItemFn, MetaNameValue, Token, parse_macro_input};

/// Long enough for a test that waits for others' use of a shared cluster on a busy machine.
const DEFAULT_SECONDS: u64 = 900;

/// A test that fails by name if it has not ended in time. The others then go on.
///
/// `seconds = N` sets the limit. An `async fn` runs as under `tokio::test`, with the other
/// arguments. The body has a thread of its own, so a blocking call cannot hold up the timer.
#[proc_macro_attribute]
pub fn test(arguments: TokenStream, function: TokenStream) -> TokenStream {
    let arguments =
        parse_macro_input!(arguments with Punctuated::<MetaNameValue, Token![,]>::parse_terminated);
    let (limits, for_tokio): (Vec<_>, Vec<_>) =
        arguments.into_iter().partition(|argument| argument.path.is_ident("seconds"));
    let seconds = limits
        .last()
        .map_or(quote!(#DEFAULT_SECONDS), |MetaNameValue { value, .. }| quote!(#value));
    let mut body = parse_macro_input!(function as ItemFn);
    let attributes = std::mem::take(&mut body.attrs);
    let (name, output) = (&body.sig.ident, &body.sig.output);
    let runtime = match (body.sig.asyncness, for_tokio.first()) {
        // Unlike `tokio::test`, `tokio::main` leaves the function callable from here.
        (Some(_), _) if for_tokio.iter().any(|argument| argument.path.is_ident("flavor")) => {
            quote!(#[tokio::main(#(#for_tokio),*)])
        }
        (Some(_), _) => quote!(#[tokio::main(flavor = "current_thread", #(#for_tokio),*)]),
        (None, None) => quote!(),
        (None, Some(argument)) => {
            return syn::Error::new_spanned(argument, "only an async test takes this")
                .to_compile_error()
                .into();
        }
    };
    quote! {
        #[::core::prelude::v1::test]
        #(#attributes)*
        fn #name() #output {
            #runtime
            #body

            let name = concat!(module_path!(), "::", stringify!(#name));
            let (running, ended) = ::std::sync::mpsc::channel::<()>();
            let run: Box<dyn FnOnce() #output + Send> = Box::new(move || {
                let _running = running;
                #name()
            });
            let thread = ::std::thread::Builder::new().name(name.into()).spawn(run).unwrap();
            let waited = ended.recv_timeout(::std::time::Duration::from_secs(#seconds));
            assert!(waited != Err(::std::sync::mpsc::RecvTimeoutError::Timeout), "{name} did not end in {} s", #seconds);
            thread.join().unwrap_or_else(|panic| ::std::panic::resume_unwind(panic))
        }
    }
    .into()
}
