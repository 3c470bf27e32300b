;; Lists of 32-bit codes and levels. Each function takes where its output starts and ends, and may
;; write up to 32 bytes further.
(module
  (import "arena" "memory" (memory 1))

  ;; For four values of `width` bits, the first of which starts at `bit`: the bit that each starts at.
  (func $startBits (param $bit i32) (param $width i32) (result v128)
    (i32x4.add
      (i32x4.splat (local.get $bit))
      (i32x4.mul (v128.const i32x4 0 1 2 3) (i32x4.splat (local.get $width)))))

  ;; The swizzle that brings each value's four bytes into its lane.
  (func $bytesOf (param $bits v128) (result v128)
    (i32x4.add
      (i32x4.mul (i32x4.shr_u (local.get $bits) (i32.const 3)) (v128.const i8x16 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1))
      (v128.const i8x16 0 1 2 3 0 1 2 3 0 1 2 3 0 1 2 3)))

  ;; The power of two that moves each value to the top of its lane, made as a float's exponent.
  (func $factorsOf (param $bits v128) (param $width i32) (result v128)
    (i32x4.trunc_sat_f32x4_u
      (i32x4.shl
        (i32x4.sub
          (i32x4.splat (i32.sub (i32.const 159) (local.get $width)))
          (v128.and (local.get $bits) (v128.const i32x4 7 7 7 7)))
        (i32.const 23))))

  ;; Parquet's mix of repeated and bit-packed runs, for widths from 1 to 25. Adds `base` to each value.
  ;; Returns whether the input held enough of them.
  (func (export "decodeRuns")
    (param $from i32) (param $fromEnd i32) (param $width i32) (param $base i32)
    (param $to i32) (param $toEnd i32) (result i32)
    (local $header i32) (local $shift i32) (local $count i32) (local $runEnd i32) (local $at i32)
    (local $half i32) (local $bits v128) (local $bases v128) (local $repeated v128)
    (local $lowBytes v128) (local $lowFactors v128) (local $highBytes v128) (local $highFactors v128)
    (local.set $bases (i32x4.splat (local.get $base)))
    (local.set $half (i32.shr_u (local.get $width) (i32.const 1)))
    (local.set $bits (call $startBits (i32.const 0) (local.get $width)))
    (local.set $lowBytes (call $bytesOf (local.get $bits)))
    (local.set $lowFactors (call $factorsOf (local.get $bits) (local.get $width)))
    (local.set $bits
      (call $startBits (i32.shl (i32.and (local.get $width) (i32.const 1)) (i32.const 2)) (local.get $width)))
    (local.set $highBytes (call $bytesOf (local.get $bits)))
    (local.set $highFactors (call $factorsOf (local.get $bits) (local.get $width)))

    (block $damaged
      (loop $run
        (if (i32.ge_u (local.get $to) (local.get $toEnd)) (then (return (i32.const 1))))
        (local.set $header (i32.const 0))
        (local.set $shift (i32.const 0))
        (loop $varint
          (br_if $damaged (i32.ge_u (local.get $from) (local.get $fromEnd)))
          (local.set $at (i32.load8_u (local.get $from)))
          (local.set $from (i32.add (local.get $from) (i32.const 1)))
          (local.set $header
            (i32.or (local.get $header) (i32.shl (i32.and (local.get $at) (i32.const 0x7f)) (local.get $shift))))
          (local.set $shift (i32.add (local.get $shift) (i32.const 7)))
          (br_if $varint (i32.ge_u (local.get $at) (i32.const 0x80))))

        ;; A packed run counts its values in eights. The last run may hold more than are wanted.
        (local.set $count
          (i32.shl
            (i32.shr_u (local.get $header) (i32.const 1))
            (i32.mul (i32.and (local.get $header) (i32.const 1)) (i32.const 3))))
        (br_if $damaged (i32.eqz (local.get $count)))
        (local.set $at (i32.shr_u (i32.sub (local.get $toEnd) (local.get $to)) (i32.const 2)))
        (local.set $count (select (local.get $count) (local.get $at) (i32.lt_u (local.get $count) (local.get $at))))
        (local.set $runEnd (i32.add (local.get $to) (i32.shl (local.get $count) (i32.const 2))))
        (local.set $at (local.get $from))
        (local.set $from
          (i32.add (local.get $from)
            (i32.shr_u
              (i32.add (i32.const 7)
                (i32.mul (local.get $width)
                  (select (local.get $count) (i32.const 1) (i32.and (local.get $header) (i32.const 1)))))
              (i32.const 3))))
        (br_if $damaged (i32.gt_u (local.get $from) (local.get $fromEnd)))

        (if (i32.and (local.get $header) (i32.const 1))
          (then
            (loop $eight
              (v128.store (local.get $to)
                (i32x4.add (local.get $bases)
                  (i32x4.shr_u
                    (i32x4.mul (local.get $lowFactors)
                      (i8x16.swizzle (v128.load (local.get $at)) (local.get $lowBytes)))
                    (i32.sub (i32.const 32) (local.get $width)))))
              (v128.store offset=16 (local.get $to)
                (i32x4.add (local.get $bases)
                  (i32x4.shr_u
                    (i32x4.mul (local.get $highFactors)
                      (i8x16.swizzle (v128.load (i32.add (local.get $at) (local.get $half))) (local.get $highBytes)))
                    (i32.sub (i32.const 32) (local.get $width)))))
              (local.set $at (i32.add (local.get $at) (local.get $width)))
              (br_if $eight (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 32))) (local.get $runEnd)))))
          (else
            (local.set $repeated
              (i32x4.add (local.get $bases)
                (i32x4.splat
                  (i32.and (i32.load (local.get $at))
                    (i32.sub (i32.shl (i32.const 1) (local.get $width)) (i32.const 1))))))
            (loop $four
              (v128.store (local.get $to) (local.get $repeated))
              (br_if $four (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $runEnd))))))
        (local.set $to (local.get $runEnd))
        (br $run)))
    (i32.const 0))

  ;; The greatest of a list. It clears the 16 bytes after the list.
  (func (export "greatest") (param $from i32) (param $end i32) (result i32)
    (local $most v128)
    (v128.store (local.get $end) (v128.const i32x4 0 0 0 0))
    (loop $four
      (local.set $most (i32x4.max_u (local.get $most) (v128.load (local.get $from))))
      (br_if $four (i32.lt_u (local.tee $from (i32.add (local.get $from) (i32.const 16))) (local.get $end))))
    (local.set $most
      (i32x4.max_u (local.get $most)
        (i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7 (local.get $most) (local.get $most))))
    (select
      (i32x4.extract_lane 0 (local.get $most))
      (i32x4.extract_lane 1 (local.get $most))
      (i32.gt_u (i32x4.extract_lane 0 (local.get $most)) (i32x4.extract_lane 1 (local.get $most)))))

  ;; Counts up from `first`.
  (func (export "series") (param $first i32) (param $to i32) (param $end i32)
    (local $values v128)
    (local.set $values (call $startBits (local.get $first) (i32.const 1)))
    (loop $four
      (v128.store (local.get $to) (local.get $values))
      (local.set $values (i32x4.add (local.get $values) (v128.const i32x4 4 4 4 4)))
      (br_if $four (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $end)))))

  ;; The sum of a list. It clears the 16 bytes after the list.
  (func (export "sum") (param $from i32) (param $end i32) (result i32)
    (local $sums v128)
    (v128.store (local.get $end) (v128.const i32x4 0 0 0 0))
    (loop $four
      (local.set $sums (i32x4.add (local.get $sums) (v128.load (local.get $from))))
      (br_if $four (i32.lt_u (local.tee $from (i32.add (local.get $from) (i32.const 16))) (local.get $end))))
    (i32.add
      (i32.add (i32x4.extract_lane 0 (local.get $sums)) (i32x4.extract_lane 1 (local.get $sums)))
      (i32.add (i32x4.extract_lane 2 (local.get $sums)) (i32x4.extract_lane 3 (local.get $sums)))))

  ;; Turns levels into codes: a 0 stays, and each 1 becomes the next code of `from`.
  (func (export "spread") (param $from i32) (param $to i32) (param $end i32)
    (local $level i32)
    (loop $row
      (local.set $level (i32.load (local.get $to)))
      (i32.store (local.get $to) (i32.mul (local.get $level) (i32.load (local.get $from))))
      (local.set $from (i32.add (local.get $from) (i32.shl (local.get $level) (i32.const 2))))
      (br_if $row (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 4))) (local.get $end)))))

  ;; Lists the places of the codes whose byte in `flags` is 1, and returns their number.
  (func (export "findFlagged") (param $flags i32) (param $codes i32) (param $end i32) (param $to i32) (result i32)
    (local $place i32) (local $count i32)
    (loop $row
      (i32.store (i32.add (local.get $to) (i32.shl (local.get $count) (i32.const 2))) (local.get $place))
      (local.set $count
        (i32.add (local.get $count) (i32.load8_u (i32.add (local.get $flags) (i32.load (local.get $codes))))))
      (local.set $place (i32.add (local.get $place) (i32.const 1)))
      (br_if $row (i32.lt_u (local.tee $codes (i32.add (local.get $codes) (i32.const 4))) (local.get $end))))
    (local.get $count))

  ;; A byte for each code: 1 if the code is 0. It reads up to 64 bytes past the codes.
  (func (export "flagZeros") (param $from i32) (param $to i32) (param $end i32)
    (loop $sixteen
      (v128.store (local.get $to)
        (i8x16.neg
          (i8x16.eq (v128.const i32x4 0 0 0 0)
            (i8x16.narrow_i16x8_s
              (i16x8.narrow_i32x4_s (v128.load (local.get $from)) (v128.load offset=16 (local.get $from)))
              (i16x8.narrow_i32x4_s (v128.load offset=32 (local.get $from)) (v128.load offset=48 (local.get $from)))))))
      (local.set $from (i32.add (local.get $from) (i32.const 64)))
      (br_if $sixteen (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $end))))))
