/* Numbers the patches of a colour in a list of boxes, so that a thread can find its own. */
#ifndef BH_GPU_PATCH_LIST_CUH
#define BH_GPU_PATCH_LIST_CUH

struct PatchBox {
    int first[3], count_x, count_y; /* see colour_rows() */
    int end_x;
    unsigned end; /* of its patches' numbers */
};

struct PatchList {
    PatchBox box[6];
    int boxes, colour;
};

/* The kernels tell a patch's kind from its index. Where all are middle ones, they count from a
 * whole period of colours below. */
static int vertex_offset(const Mesh *mesh, int axis) {
    return !mesh->varies && patches_go_round(mesh, axis) ? COLOUR_PERIOD : 0;
}

/* Returns how many numbers the patches take up. */
static int64_t list_patches(const Smoothing *smoothing, PatchList *list) {
    const Mesh *mesh = &smoothing->matrix->mesh;
    int dim = mesh->dim;
    int64_t numbers = 0;
    list->colour = smoothing->colour;
    for (int n = 0; n < smoothing->patches.count; n++) {
        Box patches = smoothing->patches.box[n];
        FOR_AXES (a)
            patches.lo[a] += vertex_offset(mesh, a), patches.hi[a] += vertex_offset(mesh, a);
        if (!has_colour(dim, smoothing->colour, patches)) continue;
        Lattice rows = colour_rows(dim, smoothing->colour, patches);
        numbers += rows.count[0] * rows.count[1] * rows.count[2];
        list->box[list->boxes++] = {{(int)rows.first[0], (int)rows.first[1], (int)rows.first[2]},
                                    (int)rows.count[0],
                                    (int)rows.count[1],
                                    (int)patches.hi[0],
                                    (unsigned)numbers};
    }
    return numbers;
}

/* Returns false if the number has no patch. */
DEVICE bool find_vertex(const PatchList &list, int dim, unsigned number, Triple *vertex) {
    int n = 0;
    while (n < list.boxes && number >= list.box[n].end) n++;
    if (n == list.boxes) return false;
    const PatchBox &box = list.box[n];
    Triple at = split_index(number - (n ? list.box[n - 1].end : 0), box.count_x, box.count_y);
    vertex->y = box.first[1] + colour_step(list.colour, 1) * at.y;
    vertex->z = box.first[2] + colour_step(list.colour, 2) * at.z;
    vertex->x = (int)first_in_row(dim, list.colour, box.first[0], vertex->y, vertex->z) +
                colour_step(list.colour, 0) * at.x;
    return vertex->x < box.end_x;
}

#endif
