//! An `EVP_PKEY_CTX` that outlasts one call, and takes its settings as `-pkeyopt` strings.

use std::ffi::{CStr, CString, c_char, c_int};
use std::ptr;

use openssl_sys as ffi;
use zeroize::Zeroizing;

use super::engine_settings::{self, EVP_PKEY_CTX_ctrl_str};
use super::{Contents, Context, Key};
use crate::error::{Error, Explain, Result};
use crate::sys::{check, int_length};

unsafe extern "C" {
    fn EVP_PKEY_CTX_is_a(context: *mut ffi::EVP_PKEY_CTX, algorithm: *const c_char) -> c_int;
}

/// What `EVP_PKEY_CTX_ctrl_str` returns for a name that the operation does not have.
const UNSUPPORTED: c_int = -2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    GenerateKey,
    GenerateParameters,
    Sign,
    Verify,
    Encrypt,
    Decrypt,
}

impl Operation {
    fn label(self) -> &'static str {
        match self {
            Self::GenerateKey | Self::GenerateParameters => "key generation",
            Self::Sign => "signing",
            Self::Verify => "verification",
            Self::Encrypt => "encryption",
            Self::Decrypt => "decryption",
        }
    }
}

enum Subject {
    Algorithm(CString),
    Key(Key),
}

impl Subject {
    fn new_context(&self) -> Result<Context> {
        match self {
            Self::Algorithm(name) => Context::for_algorithm(name),
            Self::Key(key) => Context::for_key(key),
        }
    }
}

pub struct Operator {
    context: Context,
    subject: Subject,
    operation: Option<Operation>,
}

impl Operator {
    pub fn for_algorithm(name: &CStr) -> Result<Self> {
        Self::new(Subject::Algorithm(name.into()))
    }

    pub fn for_key(key: Key) -> Result<Self> {
        Self::new(Subject::Key(key))
    }

    fn new(subject: Subject) -> Result<Self> {
        Ok(Self { context: subject.new_context()?, subject, operation: None })
    }

    pub fn key(&self) -> Option<&Key> {
        match &self.subject {
            Subject::Algorithm(_) => None,
            Subject::Key(key) => Some(key),
        }
    }

    pub fn operation(&self) -> Option<Operation> {
        self.operation
    }

    pub fn is_for(&self, algorithm: &CStr) -> bool {
        // SAFETY: the context is live, and the name is only read.
        unsafe { EVP_PKEY_CTX_is_a(self.context.as_ptr(), algorithm.as_ptr()) == 1 }
    }

    /// Forgets the settings of the operation before.
    pub fn begin(&mut self, operation: Operation) -> Result<()> {
        let (begin, needs): (unsafe extern "C" fn(_) -> _, _) = match operation {
            Operation::GenerateKey => (ffi::EVP_PKEY_keygen_init, None),
            Operation::GenerateParameters => (ffi::EVP_PKEY_paramgen_init, None),
            Operation::Sign => (ffi::EVP_PKEY_sign_init, Some(Contents::Private)),
            Operation::Verify => (ffi::EVP_PKEY_verify_init, Some(Contents::Public)),
            Operation::Encrypt => (ffi::EVP_PKEY_encrypt_init, Some(Contents::Public)),
            Operation::Decrypt => (ffi::EVP_PKEY_decrypt_init, Some(Contents::Private)),
        };
        self.operation = None;
        if let Some(contents) = needs {
            self.key().ok_or_else(|| Error::failure("the context has no key; use key:ctx()"))?.require(contents)?;
        }
        // When OpenSSL 3.0 fails to begin an operation on a used context, it can later free a stale pointer.
        let context = self.subject.new_context()?;
        // SAFETY: the context is new, and its key has the half that the operation uses.
        check(unsafe { begin(context.as_ptr()) }).context(format_args!("cannot begin {}", operation.label()))?;
        if let Some(key) = self.key().filter(|_| operation == Operation::Decrypt) {
            context.report_bad_padding(key)?;
        }
        self.context = context;
        self.operation = Some(operation);
        Ok(())
    }

    pub fn control(&mut self, name: &CStr, value: &CStr) -> Result<()> {
        let operation = self.operation.ok_or_else(|| Error::failure("no operation has begun"))?;
        if operation == Operation::Decrypt && self.key().is_some_and(Key::is_held) {
            engine_settings::refuse_label(name)?;
        }
        // SAFETY: the context is live, and OpenSSL copies what it keeps of the strings.
        let status = unsafe { EVP_PKEY_CTX_ctrl_str(self.context.as_ptr(), name.as_ptr(), value.as_ptr()) };
        let (outcome, name) = (check(status).map(drop), name.to_bytes().escape_ascii());
        match &outcome {
            _ if status == UNSUPPORTED => {
                outcome.explain(format_args!("unknown control '{name}' for {} with this algorithm", operation.label()))
            }
            Err(error) if error.reports().is_empty() => outcome.explain(format_args!("control '{name}': bad value")),
            _ => outcome.context(format_args!("control '{name}'")),
        }
    }

    /// A key or parameters, whichever was begun. OpenSSL refuses during any other operation.
    pub fn generate(&mut self) -> Result<Key> {
        let mut key = ptr::null_mut();
        // SAFETY: given a null pointer, OpenSSL allocates the key, and on success it is ours.
        unsafe {
            check(ffi::EVP_PKEY_generate(self.context.as_ptr(), &mut key))?;
            Key::from_ptr(key)
        }
    }

    pub fn sign(&mut self, hash: &[u8]) -> Result<Vec<u8>> {
        self.ready(Operation::Sign, hash)?.transform(ffi::EVP_PKEY_sign, hash)
    }

    /// Succeeds only for a good signature.
    pub fn verify(&mut self, signature: &[u8], hash: &[u8]) -> Result<()> {
        int_length(signature)?;
        self.ready(Operation::Verify, hash)?.verify(signature, hash)
    }

    pub fn encrypt(&mut self, plaintext: &[u8]) -> Result<Vec<u8>> {
        self.ready(Operation::Encrypt, plaintext)?.transform(ffi::EVP_PKEY_encrypt, plaintext)
    }

    pub fn decrypt(&mut self, ciphertext: &[u8]) -> Result<Zeroizing<Vec<u8>>> {
        let context = self.ready(Operation::Decrypt, ciphertext)?;
        let plaintext = (!ciphertext.is_empty()).then(|| context.transform(ffi::EVP_PKEY_decrypt, ciphertext).ok());
        // One answer for every fault, with no code of OpenSSL's: which check failed helps an attacker.
        let plaintext = plaintext.flatten().map(Zeroizing::new);
        plaintext.ok_or_else(|| Error::failure("decryption failed: wrong key or padding, or damaged data"))
    }

    fn ready(&self, operation: Operation, input: &[u8]) -> Result<&Context> {
        if self.operation != Some(operation) {
            return Err(Error::misuse(format!("the key context has not begun {}", operation.label())));
        }
        // The providers cut lengths to an `int` before they check them.
        int_length(input)?;
        Ok(&self.context)
    }
}
