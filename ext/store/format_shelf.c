/* Shelves, as stored. */
#include "store/format.h"

void format_put_shelf(Buffer *out, const Shelf *shelf) {
  uint8_t *to = buffer_room(out, slots_bitmap_size(shelf->slots.count) + shelf->size);
  if (!to) return;
  to = bytes_copy(slots_write_bitmap(&shelf->slots, to), (Bytes){shelf->bytes, shelf->size});
  out->size = (size_t)(to - out->data);
}

int format_read_shelf(Bytes stored, uint32_t slots, Shelf **shelf) {
  Input input = {.rest = stored};
  Slots read;
  const bool sound = slots_read_bitmap(&read, slots, input_bytes(&input, slots_bitmap_size(slots)));
  return sound && !input.failed ? shelf_read(read, input.rest, shelf) : LS_CORRUPT;
}
