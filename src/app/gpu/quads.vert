// One instance for each `Quad`: a piece of a fill as it is, or a box round a segment of a line.

layout(location = 0) in ivec4 first_points;
layout(location = 1) in ivec4 last_points;
layout(location = 2) in vec3 nearness_and_width;
layout(location = 3) in vec4 colour;

uniform ivec3 anchor;
uniform vec3 scale;
uniform vec3 shift;
uniform vec2 size;
uniform bool is_sheet;
uniform float widths[MAX_WIDTHS];
uniform float nearest;
uniform float lift;

flat out vec4 ends;
flat out vec4 neighbours;
flat out vec4 ink;
flat out float half_width;

// A line touches pixels whose centres are this far beyond its side.
const float PIXEL_REACH = 0.7072;
// The box must hold every sample of those pixels.
const float SAMPLE_REACH = 0.5;

vec2 in_picture(ivec2 point) {
    return vec2(point - anchor.xy) * scale.xy + shift.xy;
}

void main() {
    neighbours = vec4(in_picture(first_points.xy), in_picture(last_points.zw));
    ends = vec4(in_picture(first_points.zw), in_picture(last_points.xy));
    bool is_far_end = gl_VertexID >= 2;
    bool is_far_side = (gl_VertexID & 1) == 1;
    float width = nearness_and_width.z;
    float opacity = colour.a;
    float depth = -1.0;
    vec2 place;
    if (width < 0.0) {
        half_width = -1.0;
        place = is_far_side ? (is_far_end ? ends.zw : ends.xy) : (is_far_end ? neighbours.zw : neighbours.xy);
    } else {
        width = is_sheet ? widths[int(width)] : width;
        half_width = max(width, 1.0) / 2.0;
        opacity *= min(width, 1.0);
        float reach = half_width + PIXEL_REACH;
        vec2 run = ends.zw - ends.xy;
        vec2 along = dot(run, run) > 1e-12 ? normalize(run) : vec2(1.0, 0.0);
        vec2 outwards = (is_far_end ? along : -along) + vec2(-along.y, along.x) * (is_far_side ? 1.0 : -1.0);
        place = (is_far_end ? ends.zw : ends.xy) + outwards * (reach + SAMPLE_REACH);
        if (nearest > 0.0) {
            float nearness = is_far_end ? nearness_and_width.y : nearness_and_width.x;
            depth = max(1.0 - 2.0 * nearness * (1.0 + lift * (reach + 0.5)) / nearest, -1.0);
        }
    }
    ink = vec4(colour.rgb, 1.0) * opacity;
    gl_Position = opacity > 0.0 ? vec4(place / size * 2.0 - 1.0, depth, 1.0) : vec4(2.0, 2.0, 2.0, 1.0);
}
