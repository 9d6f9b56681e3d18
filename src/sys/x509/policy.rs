//! Whether a chain holds under one of the caller's certificate policies (RFC 5280, section 6.1).

use std::ffi::{c_int, c_uint, c_ulong, c_void};
use std::ptr;

use foreign_types::ForeignType;
use openssl::asn1::Asn1Object;
use openssl::stack::Stack;
use openssl::x509::X509;
use openssl_sys as ffi;

use crate::error::Result;
use crate::sys::asn1::copy_object;
use crate::sys::{error_queue, stack_of};

const X509_PCY_TREE_FAILURE: c_int = -2;
const X509_PCY_TREE_INVALID: c_int = -1;
const X509_PCY_TREE_VALID: c_int = 1;

unsafe extern "C" {
    fn X509_policy_check(
        tree: *mut *mut c_void,
        is_explicit: *mut c_int,
        chain: *mut ffi::stack_st_X509,
        policies: *mut ffi::stack_st_ASN1_OBJECT,
        flags: c_uint,
    ) -> c_int;
    fn X509_policy_tree_free(tree: *mut c_void);
}

/// The `X509_V_ERR_*` that stands against `chain`, which was verified under `flags`.
///
/// `X509_verify_cert` can be given the policies, but passes a leaf that is its own anchor and, before
/// OpenSSL 3.0.9, one whose policies are damaged.
pub(super) fn objection(chain: &[X509], accepted: &[Asn1Object], flags: c_ulong) -> Result<Option<c_int>> {
    let mut path = stack_of(chain)?;
    // The last certificate is not looked at.
    if let [leaf] = chain {
        path.push(leaf.clone())?;
    }
    let mut policies = Stack::new()?;
    for policy in accepted {
        policies.push(copy_object(policy)?)?;
    }
    let (mut tree, flags) = (ptr::null_mut(), (flags | ffi::X509_V_FLAG_EXPLICIT_POLICY) as c_uint);
    // SAFETY: both stacks outlive the tree, which is null or ours whatever the result.
    let status = unsafe {
        let status = X509_policy_check(&mut tree, &mut 0, path.as_ptr(), policies.as_ptr(), flags);
        X509_policy_tree_free(tree);
        status
    };
    match status {
        X509_PCY_TREE_VALID => Ok(None),
        X509_PCY_TREE_INVALID => Ok(Some(ffi::X509_V_ERR_INVALID_POLICY_EXTENSION)),
        X509_PCY_TREE_FAILURE => Ok(Some(ffi::X509_V_ERR_NO_EXPLICIT_POLICY)),
        _ => Err(error_queue::take()),
    }
}
