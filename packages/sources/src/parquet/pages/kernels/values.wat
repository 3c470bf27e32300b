;; Converting and gathering values. Each function takes where its output starts and ends, which must
;; not be the same, and may write up to 32 bytes further.
(module
  (import "arena" "memory" (memory 1))

  ;; The 4-byte values that a list of indexes names.
  (func (export "gather4") (param $values i32) (param $indexes i32) (param $to i32) (param $end i32)
    (loop $row
      (i32.store (local.get $to)
        (i32.load (i32.add (local.get $values) (i32.shl (i32.load (local.get $indexes)) (i32.const 2)))))
      (local.set $indexes (i32.add (local.get $indexes) (i32.const 4)))
      (br_if $row (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 4))) (local.get $end)))))

  (func (export "gather8") (param $values i32) (param $indexes i32) (param $to i32) (param $end i32)
    (loop $row
      (i64.store (local.get $to)
        (i64.load (i32.add (local.get $values) (i32.shl (i32.load (local.get $indexes)) (i32.const 3)))))
      (local.set $indexes (i32.add (local.get $indexes) (i32.const 4)))
      (br_if $row (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 8))) (local.get $end)))))

  ;; The next four turn values of `width` bytes into doubles, and return whether all are exact.

  (func (export "fromInt32") (param $from i32) (param $width i32) (param $to i32) (param $end i32) (result i32)
    (loop $two
      (v128.store (local.get $to) (f64x2.convert_low_i32x4_s (v128.load64_zero (local.get $from))))
      (local.set $from (i32.add (local.get $from) (i32.const 8)))
      (br_if $two (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $end))))
    (i32.const 1))

  (func (export "fromFloat") (param $from i32) (param $width i32) (param $to i32) (param $end i32) (result i32)
    (loop $two
      (v128.store (local.get $to) (f64x2.promote_low_f32x4 (v128.load64_zero (local.get $from))))
      (local.set $from (i32.add (local.get $from) (i32.const 8)))
      (br_if $two (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $end))))
    (i32.const 1))

  (func (export "fromInt64") (param $from i32) (param $width i32) (param $to i32) (param $end i32) (result i32)
    (local $value i64)
    (loop $row
      (local.set $value (i64.load (local.get $from)))
      (if (i64.gt_u (i64.add (local.get $value) (i64.const 0x1fffffffffffff)) (i64.const 0x3ffffffffffffe))
        (then (return (i32.const 0))))
      (f64.store (local.get $to) (f64.convert_i64_s (local.get $value)))
      (local.set $from (i32.add (local.get $from) (i32.const 8)))
      (br_if $row (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 8))) (local.get $end))))
    (i32.const 1))

  (func (export "fromBigEndian") (param $from i32) (param $width i32) (param $to i32) (param $end i32) (result i32)
    (local $value i64) (local $last i32)
    (loop $row
      (local.set $value (i64.load8_s (local.get $from)))
      (local.set $last (i32.add (local.get $from) (local.get $width)))
      (loop $byte
        (if (i32.lt_u (local.tee $from (i32.add (local.get $from) (i32.const 1))) (local.get $last))
          (then
            (local.set $value (i64.or (i64.shl (local.get $value) (i64.const 8)) (i64.load8_u (local.get $from))))
            (br_if $byte
              (i64.le_u (i64.add (local.get $value) (i64.const 0x1fffffffffffff)) (i64.const 0x3ffffffffffffe)))
            (return (i32.const 0)))))
      (f64.store (local.get $to) (f64.convert_i64_s (local.get $value)))
      (br_if $row (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 8))) (local.get $end))))
    (i32.const 1))

  ;; A stored string is its length in four bytes, and then its bytes. This lists where each starts, and
  ;; returns where the last one ends, or 0 if one runs past `fromEnd`.
  (func (export "findStrings") (param $from i32) (param $fromEnd i32) (param $to i32) (param $end i32) (result i32)
    (local $length i32)
    (loop $row
      (i32.store (local.get $to) (local.get $from))
      (local.set $length (i32.load (local.get $from)))
      (local.set $from (i32.add (i32.add (local.get $from) (i32.const 4)) (local.get $length)))
      (if (i32.or (i32.lt_s (local.get $length) (i32.const 0)) (i32.gt_u (local.get $from) (local.get $fromEnd)))
        (then (return (i32.const 0))))
      (br_if $row (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 4))) (local.get $end))))
    (local.get $from))

  ;; Copies the listed strings end to end, and replaces each in the list by where its copy ends.
  ;; Returns false if they take more than `room` bytes.
  (func (export "packStrings") (param $bytes i32) (param $room i32) (param $list i32) (param $end i32) (result i32)
    (local $from i32) (local $used i32) (local $to i32) (local $last i32)
    (loop $row
      (local.set $from (i32.load (local.get $list)))
      (local.set $to (i32.add (local.get $bytes) (local.get $used)))
      (local.set $used (i32.add (local.get $used) (i32.load (local.get $from))))
      (if (i32.gt_u (local.get $used) (local.get $room)) (then (return (i32.const 0))))
      (local.set $last (i32.add (local.get $bytes) (local.get $used)))
      (loop $copy
        (v128.store (local.get $to) (v128.load offset=4 (local.get $from)))
        (v128.store offset=16 (local.get $to) (v128.load offset=20 (local.get $from)))
        (local.set $from (i32.add (local.get $from) (i32.const 32)))
        (br_if $copy (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 32))) (local.get $last))))
      (i32.store (local.get $list) (local.get $used))
      (br_if $row (i32.lt_u (local.tee $list (i32.add (local.get $list) (i32.const 4))) (local.get $end))))
    (i32.const 1)))
