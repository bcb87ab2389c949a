//! Vector arithmetic over a fixed number of lanes, summed in a fixed order, so that the
//! processor's vector width does not change a bit of any result.

pub const LANES: usize = 16;

pub type Lanes = [f32; LANES];

#[inline(always)]
pub fn dot(a: &[Lanes], b: &[Lanes]) -> f32 {
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    let eight: [f32; 8] = std::array::from_fn(|lane| sums[lane] + sums[lane + 8]);
    let four: [f32; 4] = std::array::from_fn(|lane| eight[lane] + eight[lane + 4]);
    (four[0] + four[2]) + (four[1] + four[3])
}

#[inline(always)]
pub fn add_scaled(sums: &mut [Lanes], scale: f32, values: &[Lanes]) {
    for (sum, value) in sums.as_flattened_mut().iter_mut().zip(values.as_flattened()) {
        *sum += scale * value;
    }
}
