//! NumPy's `.npy` files of real numbers.

use crate::fault::Refusal;
use ndarray::{ArrayD, ArrayViewD, ShapeBuilder};
use npyz::{NpyFile, NpyHeader, Order, WriteOptions, WriterBuilder};

const DAMAGED: &str = "the .npy file is cut short or damaged";
/// The header of an array of numbers is about 120 bytes long.
const LONGEST_HEADER: usize = 10_000;

/// What a file holds.
pub struct Stored {
    pub array: ArrayD<f64>,
    /// The distance from 1 to the next number of the stored type.
    pub precision: f64,
}

impl Stored {
    /// The significant digits of the stored type.
    pub fn digits(&self) -> usize {
        (-self.precision.log10()).ceil() as usize
    }
}

pub fn is_npy(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x93NUMPY")
}

pub fn write(array: ArrayViewD<f64>) -> Refusal<Vec<u8>> {
    let (mut bytes, shape) = (Vec::new(), Vec::from_iter(array.shape().iter().map(|&length| length as u64)));
    let writer = WriteOptions::new().default_dtype().shape(&shape).writer(&mut bytes).begin_nd();
    let written = writer.and_then(|mut writer| writer.extend(array.iter().copied()).and_then(|()| writer.finish()));
    written.map_err(|cause| cause.to_string())?;
    Ok(bytes)
}

pub fn read(bytes: &[u8]) -> Refusal<Stored> {
    check_header(bytes)?;
    let mut data = bytes;
    let header = NpyHeader::from_reader(&mut data).map_err(|_| DAMAGED)?;
    match header.dtype().descr().trim_matches('\'') {
        "<f8" | ">f8" => Ok(Stored { array: array::<f64>(header, data)?, precision: f64::EPSILON }),
        "<f4" | ">f4" => {
            Ok(Stored { array: array::<f32>(header, data)?.mapv(f64::from), precision: f32::EPSILON.into() })
        }
        other => Err(format!("the .npy file holds the type `{other}`; save it as float64")),
    }
}

/// The library reserves as much memory as a header claims to fill. Its parser recurses on brackets, and takes twice as
/// long with each one that is nested.
fn check_header(bytes: &[u8]) -> Refusal<()> {
    let (length, rest) = match *bytes.get(6..).unwrap_or_default() {
        [1, _, a, b, ref rest @ ..] => (u32::from_le_bytes([a, b, 0, 0]), rest),
        [_, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
        _ => return Err(DAMAGED.into()),
    };
    let header = rest.get(..length as usize).ok_or(DAMAGED)?;
    if header.len() > LONGEST_HEADER || header.iter().filter(|byte| b"([{".contains(byte)).count() > 8 {
        return Err("the .npy file holds records, or is damaged; save a plain array of float64".into());
    }
    Ok(())
}

fn array<T: npyz::Deserialize>(header: NpyHeader, data: &[u8]) -> Refusal<ArrayD<T>> {
    let shape = Vec::from_iter(header.shape().iter().map(|&length| length as usize));
    // A damaged shape must be refused before memory is reserved for it.
    if shape.iter().try_fold(size_of::<T>(), |bytes, &length| bytes.checked_mul(length)) != Some(data.len()) {
        return Err(DAMAGED.into());
    }
    let shape = shape.set_f(header.order() == Order::Fortran);
    let values = NpyFile::with_header(header, data).into_vec().map_err(|_| DAMAGED)?;
    Ok(ArrayD::from_shape_vec(shape, values).map_err(|_| DAMAGED)?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::sample::Index;
    use proptest::test_runner::RngSeed;

    fn file() -> Vec<u8> {
        write(ndarray::array![[0.0, 1.0], [2.0, 3.0], [4.0, 5.0]].into_dyn().view()).unwrap()
    }

    fn with_header(header: &str) -> Vec<u8> {
        [b"\x93NUMPY\x01\x00", &(header.len() as u16 + 1).to_le_bytes()[..], header.as_bytes(), b"\n"].concat()
    }

    #[test]
    fn a_header_cannot_ask_for_any_amount_of_memory_or_time() {
        for shape in
            ["(99999999999999,)".to_owned(), "(".repeat(5000), format!("{}1{}", "(".repeat(60), ",)".repeat(60))]
        {
            assert!(
                read(&with_header(&format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}}}"))).is_err()
            );
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_damaged_array_is_refused_or_whole(place in any::<Index>(), byte in any::<u8>(), cut in any::<Index>()) {
            let mut bytes = file();
            prop_assert!(read(&bytes[..cut.index(bytes.len())]).is_err());
            *place.get_mut(&mut bytes) = byte;
            prop_assert!(read(&bytes).ok().is_none_or(|stored| stored.array.len() == 6));
        }
    }
}
