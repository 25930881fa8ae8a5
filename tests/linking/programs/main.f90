! Prints what main.c prints, and stops if any entry point disagrees with the others.
program main
  use, intrinsic :: iso_c_binding
  use bubble
  implicit none
  real(c_double) :: params(BUBBLE_NUM_PARAMS, 2), errors(BUBBLE_MIN_ORDER:BUBBLE_MAX_ORDER)
  complex(c_double_complex) :: values(BUBBLE_MIN_ORDER:BUBBLE_MAX_ORDER)
  complex(c_double_complex) :: batch(BUBBLE_NUM_ORDERS, 2)
  integer(c_int) :: statuses(2)
  type(bubble_report) :: report

  params = reshape([-1, 1, 1, 10, 1, 1], shape(params))
  print *, bubble_eval(params(:, 2), values)
  print '(2es26.17)', values(-1:)

  if (bubble_eval_batch(2_c_size_t, params, batch) /= BUBBLE_OK) error stop "batch"
  if (any(abs(batch(:, 2) - values) > 0)) error stop "batch values"

  statuses = -1
  if (bubble_eval_batch_with(2_c_size_t, params, batch, statuses=statuses, &
      options=bubble_options(rtol=1d-9)) /= BUBBLE_OK) error stop "batch with options"
  if (any(statuses /= BUBBLE_OK)) error stop "statuses"

  if (bubble_eval_with(params(:, 2), values, errors, bubble_options(rtol=1d-9, kernel=1), &
      report) /= BUBBLE_OK) error stop "options"
  if (report%kernel /= 1 .or. report%nodes <= 0) error stop "report"
  if (errors(0) > 1d-9 * abs(values(0))) error stop "tolerance"
end program
