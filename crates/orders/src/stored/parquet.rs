//! A frame as a Parquet file. It is not compressed: the tables are small, and the codecs are slow to build.

use polars::prelude::{CompatLevel, DataFrame, PolarsResult, SchemaExt};
use polars_parquet::write::{CompressionOptions, Encoding, FileWriter, Version, WriteOptions, row_group_iter};

pub(super) fn bytes(frame: &DataFrame) -> PolarsResult<Vec<u8>> {
    // The newest level declares strings as views, which pyarrow can neither filter nor sort.
    let level = CompatLevel::oldest();
    let options = WriteOptions {
        statistics: Default::default(),
        version: Version::V1,
        compression: CompressionOptions::Uncompressed,
        data_page_size: None,
    };
    let mut file = FileWriter::try_new(Vec::new(), frame.schema().to_arrow(level), options)?;
    for batch in frame.iter_chunks(level, false).filter(|batch| !batch.is_empty()) {
        let (height, encodings) = (batch.height() as u64, vec![vec![Encoding::Plain]; frame.width()]);
        let columns = row_group_iter(batch, encodings.into(), file.parquet_schema().fields().to_vec(), options);
        file.write(height, columns)?;
    }
    file.end(None)?;
    Ok(file.into_inner())
}
