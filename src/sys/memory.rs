//! Buffers whose size a caller or a file decides. `Vec`'s own constructors end the process when
//! memory runs out; these fail.

use crate::error::{Error, Result};

pub fn with_capacity(capacity: usize) -> Result<Vec<u8>> {
    let mut buffer = Vec::new();
    reserve(&mut buffer, capacity)?;
    Ok(buffer)
}

pub fn copy(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut copy = Vec::new();
    append(&mut copy, bytes)?;
    Ok(copy)
}

pub fn zeroed(length: usize) -> Result<Vec<u8>> {
    let mut buffer = with_capacity(length)?;
    buffer.resize(length, 0);
    Ok(buffer)
}

#[inline]
pub fn reserve(buffer: &mut Vec<u8>, additional: usize) -> Result<()> {
    buffer.try_reserve(additional).map_err(|_| Error::failure("not enough memory"))
}

pub fn append(buffer: &mut Vec<u8>, bytes: &[u8]) -> Result<()> {
    reserve(buffer, bytes.len())?;
    buffer.extend_from_slice(bytes);
    Ok(())
}
