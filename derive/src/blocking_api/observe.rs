//! Gives the call that a public method returns its span and its metrics.

use quote::quote;
use syn::{FnArg, ImplItemFn, Pat, Result, ReturnType, Type, parse_quote};

use super::return_type::last_segment;

/// The streams that have an end, and so count as one call.
const STREAMS: [&str; 2] = ["Drain", "Scan"];

/// Leaves a method that returns no call as it is. The operation's name is as in `Map.get`.
pub(super) fn observe(handle: &Type, method: &mut ImplItemFn) -> Result<()> {
    let ReturnType::Type(_, returned) = &method.sig.output else { return Ok(()) };
    let type_name = last_segment(returned).map(|(name, _)| name.to_string()).unwrap_or_default();
    if !(type_name.ends_with("Call") || STREAMS.contains(&&*type_name)) {
        return Ok(());
    }
    let operation = format!("{}.{}", last_segment(handle)?.0, method.sig.ident);
    let subject = match method.sig.receiver() {
        Some(_) => quote!({
            #[allow(unused_imports)]
            use crate::cluster::telemetry::{HasSubject as _, NoSubject as _};
            let handle: &Self = &self;
            crate::cluster::telemetry::Subject::from(handle.object())
        }),
        None => quote!(crate::cluster::telemetry::Subject::default()),
    };
    let named = method.sig.inputs.iter().find_map(name_argument);
    let named = named.map(|name| quote!(.or_named(#name)));
    let body = &method.block;
    method.block = parse_quote!({
        #[cfg(not(any(feature = "metrics", feature = "opentelemetry")))]
        #body
        #[cfg(any(feature = "metrics", feature = "opentelemetry"))]
        {
            let observation = crate::cluster::telemetry::Observation::new(#operation, || (#subject) #named);
            // A closure, as the body may return early.
            let mut call = (move || -> #returned #body)();
            *crate::cluster::telemetry::Observed::observation(&mut call) = observation;
            call
        }
    });
    Ok(())
}

/// The argument `name: &str`.
fn name_argument(input: &FnArg) -> Option<&Pat> {
    let FnArg::Typed(argument) = input else { return None };
    let (pattern, ty) = (&*argument.pat, &argument.ty);
    (quote!(#pattern: #ty).to_string() == quote!(name: &str).to_string()).then_some(pattern)
}
