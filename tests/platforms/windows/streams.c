/* The specs compare what a child prints byte for byte, so the standard streams must not translate line ends. */
#include <fcntl.h>
#include <io.h>

__attribute__((constructor)) static void keep_bytes(void) {
  for (int descriptor = 0; descriptor < 3; descriptor++) _setmode(descriptor, _O_BINARY);
}
