// The three.js scene of the 3D cell view. The module is large, and is loaded only when such a view is opened.
import {
  AmbientLight,
  BoxGeometry,
  Color,
  ConeGeometry,
  DirectionalLight,
  DoubleSide,
  EdgesGeometry,
  IcosahedronGeometry,
  InstancedMesh,
  LineBasicMaterial,
  LineSegments,
  MeshLambertMaterial,
  PerspectiveCamera,
  PlaneGeometry,
  Scene,
  SRGBColorSpace,
  WebGLRenderer,
  type BufferGeometry,
} from 'three';
import type { Size } from '../../ui/canvas.js';
import type { Theme } from '../../ui/theme.js';
import { Planes, type Picture } from './geometry.js';
import { HIDDEN_PIXEL } from './palette.js';
import type { Appearance, Viewpoint } from './settings-3d.js';

const MAX_CELLS = 500_000;
const FIELD_OF_VIEW = 35;
/** The height of the greatest value of a flat grid, as a share of its width. */
const RELIEF = 0.18;

const SHAPES: Record<Appearance['shape'], () => BufferGeometry> = {
  cube: () => new BoxGeometry(),
  sphere: () => new IcosahedronGeometry(0.5, 1),
  pyramid: () => new ConeGeometry(Math.SQRT1_2, 1, 4).rotateY(Math.PI / 4),
  square: () => new PlaneGeometry().rotateX(-Math.PI / 2),
};

/**
 * Draws the cells as instances of one shape. Planes are stacked upwards, and the cells of a single plane rise with
 * their values.
 */
export class Scene3d {
  private readonly renderer: WebGLRenderer;
  private readonly scene = new Scene();
  private readonly camera = new PerspectiveCamera(FIELD_OF_VIEW);
  private readonly material = new MeshLambertMaterial({ side: DoubleSide });
  private readonly outline = new LineSegments(new EdgesGeometry(new BoxGeometry()), new LineBasicMaterial());
  private mesh: InstancedMesh | undefined = undefined;
  private meshKey = '';

  constructor(canvas: HTMLCanvasElement) {
    this.renderer = new WebGLRenderer({ canvas, antialias: true, preserveDrawingBuffer: true });
    const sun = new DirectionalLight('white', 1.9);
    sun.position.set(1, 3, 2);
    this.scene.add(new AmbientLight('white', 1.5), sun, this.outline);
  }

  /** Places and colours the instances. Returns how many cells are shown, and how many more were over the limit. */
  fill(
    { grid, values, pixels }: Picture,
    appearance: Appearance,
    { low, high }: { low: number; high: number },
  ): [number, number] {
    const planes = new Planes(grid);
    const { columns, rows, count } = planes;
    const mesh = this.meshFor(appearance.shape, Math.min(values.length, MAX_CELLS));
    const relief = count === 1 ? RELIEF * Math.max(columns, rows) : 0;
    const places = mesh.instanceMatrix.array;
    const colour = new Color();
    const { hideFrom = Infinity, hideTo = Infinity } =
      appearance.hideTo === undefined ? appearance : { ...appearance, hideFrom: appearance.hideFrom ?? -Infinity };
    let wanted = 0;
    for (let plane = 0; plane < count; plane++) {
      for (let row = 0; row < rows; row++) {
        for (let column = 0; column < columns; column++) {
          const index = planes.indexOf(column, row, plane);
          const value = values[index];
          const pixel = pixels[index];
          if (pixel === HIDDEN_PIXEL || Number.isNaN(value) || (value >= hideFrom && value <= hideTo)) continue;
          if (appearance.hiddenLayers.has([plane, row, column][appearance.layerAxis]) || wanted++ >= MAX_CELLS) {
            continue;
          }
          const rise = relief * Math.min(Math.max((value - low) / (high - low) || 0, 0), 1);
          const isColumn = appearance.shape === 'cube' || appearance.shape === 'pyramid';
          const at = 16 * (wanted - 1);
          places[at] = places[at + 10] = appearance.scale;
          places[at + 5] = appearance.scale + (isColumn ? rise : 0);
          places[at + 12] = column - (columns - 1) / 2;
          places[at + 13] = plane - (count - 1 + relief) / 2 + (isColumn ? rise / 2 : rise);
          places[at + 14] = row - (rows - 1) / 2;
          colour.setRGB((pixel & 255) / 255, ((pixel >> 8) & 255) / 255, ((pixel >> 16) & 255) / 255, SRGBColorSpace);
          mesh.setColorAt(wanted - 1, colour);
        }
      }
    }
    mesh.count = Math.min(wanted, MAX_CELLS);
    mesh.instanceMatrix.needsUpdate = true;
    if (mesh.instanceColor !== null) mesh.instanceColor.needsUpdate = true;
    this.outline.scale.set(columns, count + relief, rows);
    return [mesh.count, wanted - mesh.count];
  }

  render({ turn, tilt, zoom }: Viewpoint, { width, height }: Size, colours: Theme): void {
    const { camera, renderer, scene, outline } = this;
    const span = Math.hypot(outline.scale.x, outline.scale.z);
    const distance =
      Math.max(1.25 * (span + 1.1 * outline.scale.y), (1.75 * outline.scale.length() * height) / width) / zoom;
    Object.assign(camera, { aspect: width / height, near: distance / 100, far: distance + outline.scale.length() });
    camera.position.setFromSphericalCoords(distance, Math.PI / 2 - tilt, turn);
    // Perspective enlarges the near side, so the camera aims a little below the centre of the box.
    camera.lookAt(0, (-0.07 * span * Math.sin(2 * tilt)) / zoom, 0);
    camera.updateProjectionMatrix();
    outline.material.color.set(colours.line.trim());
    renderer.setClearColor(colours.panel.trim());
    const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (renderer.domElement.width !== across || renderer.domElement.height !== down) {
      renderer.setSize(across, down, false);
    }
    renderer.render(scene, camera);
  }

  /** Gives up the WebGL context, of which a page may have only a few. */
  dispose(): void {
    this.renderer.dispose();
    this.renderer.forceContextLoss();
  }

  private meshFor(shape: Appearance['shape'], capacity: number): InstancedMesh {
    if (this.mesh !== undefined && this.meshKey === `${shape} ${capacity}`) return this.mesh;
    this.mesh?.removeFromParent().geometry.dispose();
    this.mesh?.dispose();
    this.meshKey = `${shape} ${capacity}`;
    this.mesh = new InstancedMesh(SHAPES[shape](), this.material, capacity);
    this.mesh.frustumCulled = false;
    this.mesh.setColorAt(0, new Color());
    this.scene.add(this.mesh);
    return this.mesh;
  }
}
