#include "mg/restraint/restraint.h"
#include "mg/restraint/shapes.h"

/* What all levels' restraints are made of. */
typedef struct {
    const Basis *basis;
    const Form *form;
    const bh_support *supports;
    int frames;
    Frame frame[MOST_APART];
} Recipe;

/* A coarse level of a plate that varies has other weights, under which the motions would not be
 * orthogonal. So its `mean` is left for the restriction of the finest one's. */
static Vector make_motion(Store *store, const Recipe *recipe, const System *system,
                          const Frame *frame, int index, bool weighted) {
    if (!system->matrix.mesh.varies)
        return bh_make_motion(store, recipe->basis, system, frame, index, weighted);
    if (weighted && system->level->index > 0)
        return bh_store_vector(store, FLOAT64, system->level->unknowns);
    return bh_make_part_motion(store, recipe->basis, recipe->form, system, frame, index, weighted);
}

static void add_frame(Restraint *re, const System *system, Store *store, const Recipe *recipe,
                      const Frame *frame) {
    for (int index = 0; index < frame->plain.count && !store->exhausted; index++) {
        int j = re->motions++;
        re->bedding[j] = frame->bedding;
        re->shape[j] = make_motion(store, recipe, system, frame, index, false);
        re->mean[j] = make_motion(store, recipe, system, frame, index, true);
        for (int i = 0; i < re->supports; i++)
            re->lever[i][j] = bh_frame_at(frame, index, recipe->form, &system->matrix.mesh,
                                          recipe->supports[i].point);
    }
}

static void build(Restraint *re, const System *system, Store *store, const Recipe *recipe) {
    re->points = bh_make_points(store, recipe->basis, recipe->form->parts, system, recipe->supports,
                                re->supports);
    re->z = bh_store_vector(store, FLOAT64, system->x.nodes);
    re->lever = bh_store_host(store, re->supports, sizeof *re->lever);
    re->flexibility = bh_store_host(store, (size_t)re->supports * re->supports, sizeof(double));
    re->equations = bh_make_lu(store, re->statics);
    re->stiffness = bh_make_lu(store, re->statics);
    double **lists[] = {&re->compliance, &re->unmet, &re->change, &re->work,
                        &re->aim,        &re->of_z,  &re->of_p,   &re->pull};
    for (size_t n = 0; n < sizeof lists / sizeof *lists; n++)
        *lists[n] = bh_store_host(store, re->statics, sizeof(double));
    for (int i = 0; i < re->supports && !store->exhausted; i++)
        re->compliance[i] = 1 / recipe->supports[i].stiffness;
    for (int f = 0; f < recipe->frames; f++)
        add_frame(re, system, store, recipe, recipe->frame + f);
}

void bh_add_restraints(System *systems, int count, Store *store, const Basis *basis,
                       const Form *form, const bh_support *supports, int support_count) {
    const Mesh *mesh = &systems->matrix.mesh;
    int statics = support_count + bh_count_apart(form, mesh);
    if (statics == 0) return;
    Restraint *all = bh_store_host(store, count, sizeof *all);
    double *found = bh_store_host(store, statics, sizeof *found);
    bh_support *room = bh_store_host(store, support_count, sizeof *room);
    if (store->exhausted) return;
    Recipe recipe = {basis, form, supports, .frames = 0};
    recipe.frames = bh_make_frames(form, mesh, supports, support_count, room, recipe.frame);
    for (int l = 0; l < count && !store->exhausted; l++) {
        all[l] = (Restraint){support_count, .statics = statics,
                             .scale = (double)systems[l].level->scale, .found = found};
        build(&all[l], &systems[l], store, &recipe);
        systems[l].restraint = &all[l];
    }
}

double bh_restraint_bytes(const Hierarchy *hierarchy, int count, int rank, const Form *form,
                          int64_t supports) {
    int motions = bh_count_apart(form, &hierarchy->level[0].mesh);
    double nodes = 0;
    for (int l = 0; l < count && supports + motions > 0; l++) {
        const LevelPlan *plan = &hierarchy->level[l];
        Box cells = bh_rank_cells(&plan->partition, rank);
        nodes += (double)box_volume(bh_stored_nodes(&plan->mesh, cells, plan->reach)) +
                 2.0 * motions * (double)box_volume(mesh_owned_unknowns(&plan->mesh, cells));
    }
    return nodes * FLOAT64;
}
