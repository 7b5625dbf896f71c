! A binding of video.h that compiles without a warning, and has four mistakes. To see them:
!   isobind check video.f90 video.h
module video
  use, intrinsic :: iso_c_binding
  implicit none

  integer(c_int), parameter :: VIDEO_FILE_MODE = 0644

  type, bind(c) :: rect
    integer(c_int) :: x, y
    integer(c_int) :: height, width
  end type rect

  interface
    type(c_ptr) function video_open(title, area) bind(c)
      import
      character(kind=c_char), intent(in) :: title(*)
      type(rect), value :: area
    end function video_open

    integer(c_int) function video_update(s, pixels, pitch) bind(c)
      import
      type(c_ptr), value :: s, pixels
      integer(c_int), intent(in) :: pitch
    end function video_update

    integer(c_long) function video_frames(s) bind(c)
      import
      type(c_ptr), value :: s
    end function video_frames
  end interface
end module video
