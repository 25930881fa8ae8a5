! C entry points to an installed OneLOop, for benchmarks/oneloop.py.
module oneloop_calls
  use iso_c_binding
  use avh_olo
  implicit none
contains

  subroutine set_up() bind(c)
    call olo_unit(-1)
    call olo_onshell(0d0)
  end subroutine

  ! Coefficients of eps^0, eps^-1 and eps^-2, for 3 or 4 lines.
  subroutine scalar(lines, p, m, series) bind(c)
    integer(c_int), value :: lines
    real(c_double), intent(in) :: p(*), m(*)
    complex(c_double_complex), intent(out) :: series(0:2)
    if (lines == 3) then
      call olo(series, p(1), p(2), p(3), m(1), m(2), m(3))
    else
      call olo(series, p(1), p(2), p(3), p(4), p(5), p(6), m(1), m(2), m(3), m(4))
    end if
  end subroutine

  ! The finite box of gg -> Hg at each column (s, u, m1sq, m2sq).
  subroutine top_boxes(n, rows, values) bind(c)
    integer(c_int), value :: n
    real(c_double), intent(in) :: rows(4, n)
    complex(c_double_complex), intent(out) :: values(n)
    complex(c_double_complex) :: series(0:2)
    real(c_double) :: m
    integer :: i
    do i = 1, n
      m = rows(3, i)
      call olo(series, 0d0, 0d0, 0d0, rows(4, i), rows(1, i), rows(2, i), m, m, m, m)
      values(i) = series(0)
    end do
  end subroutine

end module
