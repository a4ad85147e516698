//! NumPy's `.npy` files of real numbers.

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

pub(crate) struct Array {
    pub(crate) shape: Vec<usize>,
    /// The last axis fastest.
    pub(crate) values: Vec<f64>,
    /// The distance from 1 to the next number of the stored type.
    pub(crate) precision: f64,
}

/// A file of little-endian doubles, the last axis fastest.
pub(crate) fn write(shape: &[usize], values: impl Iterator<Item = f64>) -> Vec<u8> {
    let shape: String = shape.iter().map(|length| format!("{length}, ")).collect();
    let mut header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({shape}), }}");
    header += &" ".repeat((header.len() + 11).next_multiple_of(64) - header.len() - 11);
    let mut bytes = [MAGIC, &[1, 0], &(header.len() as u16 + 1).to_le_bytes(), header.as_bytes(), b"\n"].concat();
    values.for_each(|value| bytes.extend_from_slice(&value.to_le_bytes()));
    bytes
}

pub(crate) fn read(bytes: &[u8]) -> Result<Array, String> {
    let damaged = || "the .npy file is cut short or damaged".to_owned();
    let (length, rest) = match bytes.strip_prefix(MAGIC).ok_or_else(damaged)? {
        [1, _, a, b, rest @ ..] => (usize::from(u16::from_le_bytes([*a, *b])), rest),
        [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]) as usize, rest),
        _ => return Err(damaged()),
    };
    let (header, data) = rest.split_at_checked(length).ok_or_else(damaged)?;
    let header = String::from_utf8_lossy(header).replace([' ', '"', '\''], "");
    let after =
        |key: &str, end: char| header.split_once(key).and_then(|(_, rest)| rest.split(end).next()).ok_or_else(damaged);
    let lengths = after("shape:(", ')')?.split(',').filter(|length| !length.is_empty());
    let shape: Vec<usize> = lengths.map(|length| length.parse().map_err(|_| damaged())).collect::<Result<_, _>>()?;
    let (doubles, singles) = (data.as_chunks::<8>().0.iter(), data.as_chunks::<4>().0.iter());
    let (mut values, precision): (Vec<f64>, f64) = match after("descr:", ',')? {
        "<f8" => (doubles.map(|&bytes| f64::from_le_bytes(bytes)).collect(), f64::EPSILON),
        ">f8" => (doubles.map(|&bytes| f64::from_be_bytes(bytes)).collect(), f64::EPSILON),
        "<f4" => (singles.map(|&bytes| f32::from_le_bytes(bytes).into()).collect(), f32::EPSILON.into()),
        ">f4" => (singles.map(|&bytes| f32::from_be_bytes(bytes).into()).collect(), f32::EPSILON.into()),
        other => return Err(format!("the .npy file holds the type `{other}`; save it as float64")),
    };
    if shape.iter().try_fold(1usize, |product, &length| product.checked_mul(length)) != Some(values.len()) {
        return Err(damaged());
    }
    match (header.contains("fortran_order:True"), &shape[..]) {
        (true, &[rows, columns]) => {
            values = (0..values.len()).map(|k| values[k % columns * rows + k / columns]).collect()
        }
        (_, [_, _, _, ..]) => return Err("the .npy file has over two axes; save it as points × fields".into()),
        _ => {}
    }
    Ok(Array { shape, values, precision })
}
